package auth

import (
	"context"
	"crypto/rand"
	"maps"
	"sync"
	"time"
)

const (
	sessionLife = 12 * time.Hour // a shift
	maxSessions = 10_000
)

// Sessions are the browsers that have signed in. They last until the daemon
// stops, the shift ends or their token is revoked.
type Sessions struct {
	tokens *Tokens
	mu     sync.Mutex
	open   map[string]session // by the hash of the cookie
}

type session struct {
	token string // its hash
	ends  time.Time
}

// NewSessions returns an empty set.
func NewSessions(tokens *Tokens) *Sessions {
	return &Sessions{tokens: tokens, open: map[string]session{}}
}

// SignIn exchanges a token for a cookie's value.
func (s *Sessions) SignIn(ctx context.Context, token string) (cookie string, err error) {
	if _, err := s.tokens.Check(ctx, token); err != nil {
		return "", err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	maps.DeleteFunc(s.open, func(_ string, old session) bool { return now.After(old.ends) || len(s.open) >= maxSessions })
	cookie = rand.Text()
	s.open[hash(cookie)] = session{token: hash(token), ends: now.Add(sessionLife)}
	return cookie, nil
}

// Check returns who a cookie belongs to, or ErrRefused.
func (s *Sessions) Check(ctx context.Context, cookie string) (name string, err error) {
	s.mu.Lock()
	found, open := s.open[hash(cookie)]
	s.mu.Unlock()
	if !open || time.Now().After(found.ends) {
		return "", ErrRefused
	}
	return s.tokens.nameOf(ctx, found.token)
}

// SignOut ends a session.
func (s *Sessions) SignOut(cookie string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.open, hash(cookie))
}
