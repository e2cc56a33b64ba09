package gateway

import (
	"cmp"
	"context"
	"errors"

	"denrei/gateway/internal/access"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/store"
)

// Access is an account or a token, and what it may see and do.
type Access struct {
	Name string
	// Role is viewer, operator or administrator.
	Role string
	// Body limits it to one body's messages; empty is the whole gateway.
	Body  string
	Token bool
}

func (g *Gateway) withStore(ctx context.Context, use func(*store.Store) error) error {
	s, err := g.openBeside(ctx)
	if err != nil {
		return err
	}
	return errors.Join(use(s), s.Close())
}

// Grant makes a token, or an account, and returns the token or the password.
// An empty password is made up. A running daemon accepts it at once.
func (g *Gateway) Grant(ctx context.Context, a Access, password string) (secret string, err error) {
	usual := auth.Operator
	if a.Token && a.Body == "" {
		usual = auth.Administrator
	}
	p, err := access.Principal(g.site.Directory, a.Name, cmp.Or(a.Role, string(usual)), a.Body, a.Token)
	if err != nil {
		return "", err
	}
	if p.Body == g.site.Node.ID {
		p.Body = ""
	}
	err = g.withStore(ctx, func(s *store.Store) error {
		secret, err = auth.Add(ctx, s, p, password)
		return err
	})
	return secret, err
}

// Revoke removes a token or an account, and signs out whoever used it.
func (g *Gateway) Revoke(ctx context.Context, name string, token bool) error {
	return g.withStore(ctx, func(s *store.Store) error { return auth.Remove(ctx, s, name, token) })
}

// ResetPassword gives an account a password, made up if it is empty, and signs it out.
func (g *Gateway) ResetPassword(ctx context.Context, name, password string) (set string, err error) {
	err = g.withStore(ctx, func(s *store.Store) error {
		set, err = auth.SetPassword(ctx, s, name, password)
		return err
	})
	return set, err
}

// Granted lists the accounts and tokens.
func (g *Gateway) Granted(ctx context.Context) (all []Access, err error) {
	err = g.withStore(ctx, func(s *store.Store) error {
		principals, err := auth.List(ctx, s)
		for _, p := range principals {
			all = append(all, Access{p.Name, string(p.Role), p.Body, p.IsToken})
		}
		return err
	})
	return all, err
}

// AddToken makes an API token that may see and do everything.
func (g *Gateway) AddToken(ctx context.Context, name string) (token string, err error) {
	return g.Grant(ctx, Access{Name: name, Token: true}, "")
}
