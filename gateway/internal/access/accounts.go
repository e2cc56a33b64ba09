package access

import (
	"context"
	"errors"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// Principal checks a role and a body as a person wrote them.
func Principal(directory *routing.Directory, name, role, body string, isToken bool) (auth.Principal, error) {
	p := auth.Principal{Name: name, IsToken: isToken}
	if found := directory.Find(body); found != nil {
		p.Body = found.ID
	} else if body != "" {
		return p, message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", body)
	}
	var err error
	p.Role, err = auth.ParseRole(role)
	return p, err
}

// worded tells a refusal from a failure of the store.
func worded(err error) error {
	if why, refused := errors.AsType[message.Phrase](err); refused {
		return engine.Invalid(why)
	}
	return err
}

// Principals lists the accounts and tokens.
func (d Desk) Principals(ctx context.Context) ([]auth.Principal, error) {
	if err := d.need(auth.Administrator); err != nil {
		return nil, err
	}
	return auth.List(ctx, d.office.Store)
}

// Admit makes an account or a token, and returns its password or the token.
func (d Desk) Admit(ctx context.Context, name, role, body string, isToken bool) (secret string, err error) {
	if err := d.need(auth.Administrator); err != nil {
		return "", err
	}
	p, err := Principal(d.Site().Directory, name, role, body, isToken)
	if err == nil {
		secret, err = auth.Add(ctx, d.office.Store, p, "")
	}
	return secret, worded(err)
}

// Revoke removes another's account or token.
func (d Desk) Revoke(ctx context.Context, name string, isToken bool) error {
	if err := d.need(auth.Administrator); err != nil {
		return err
	}
	if name == d.Name {
		return engine.Invalid(message.Phrase{JA: "自分自身は削除できません", EN: "you cannot remove yourself"})
	}
	return worded(auth.Remove(ctx, d.office.Store, name, isToken))
}

// Reset gives an account a new password.
func (d Desk) Reset(ctx context.Context, name string) (password string, err error) {
	if err := d.need(auth.Administrator); err != nil {
		return "", err
	}
	password, err = auth.SetPassword(ctx, d.office.Store, name, "")
	return password, worded(err)
}

// ChangePassword changes their own. from is the address that they write from.
func (d Desk) ChangePassword(ctx context.Context, old, fresh, from string) error {
	_, err := d.office.Verify(ctx, d.Name, old, from)
	switch {
	case errors.Is(err, auth.ErrRefused):
		return engine.Invalid(message.Phrase{JA: "今のパスワードが違います", EN: "the present password is wrong"})
	case err == nil && fresh == "":
		return engine.Invalid(message.Phrase{JA: "新しいパスワードを入力してください", EN: "give the new password"})
	case err == nil:
		_, err = auth.SetPassword(ctx, d.office.Store, d.Name, fresh)
	}
	return worded(err)
}

// Openings lists who has opened a patient's details, newest first. next is 0 at the end.
func (d Desk) Openings(ctx context.Context, before int64, limit int) (found []store.Opening, next int64, err error) {
	if err := d.need(auth.Administrator); err != nil {
		return nil, 0, err
	}
	if found, err = d.office.Store.Openings(ctx, before, limit+1); len(found) > limit {
		found, next = found[:limit], found[limit-1].Seq
	}
	return append([]store.Opening{}, found...), next, err
}
