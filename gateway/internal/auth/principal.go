// Package auth keeps a gateway's key, and knows who may use its API and pages.
package auth

import (
	"errors"
	"slices"
	"strings"

	"denrei/codecs/message"
)

// ErrRefused is the answer to a token, a password or a session that is not valid.
var ErrRefused = errors.New("auth: not valid")

// Role is what someone may do. Each may do all that the one before may.
type Role string

// The roles.
const (
	Viewer        Role = "viewer"
	Operator      Role = "operator"
	Administrator Role = "administrator"
)

// Roles lists them in order.
func Roles() []Role { return []Role{Viewer, Operator, Administrator} }

// Phrase names the role for a person.
func (r Role) Phrase() message.Phrase {
	return message.Phrase{JA: map[Role]string{Viewer: "閲覧者", Operator: "操作者", Administrator: "管理者"}[r], EN: string(r)}
}

// ParseRole reads a role in either language.
func ParseRole(written string) (Role, error) {
	for _, role := range Roles() {
		if strings.EqualFold(written, string(role)) || written == role.Phrase().JA {
			return role, nil
		}
	}
	return "", message.Phrasef("役割「%s」は viewer・operator・administrator のどれでもありません", "the role %q is none of viewer, operator and administrator", written)
}

// Principal is who has signed in, or whose token it is.
type Principal struct {
	Name string
	Role Role
	// Body limits what they see. It is empty for the gateway's own staff, who see all.
	Body    string
	IsToken bool
}

// May reports whether they have a role, or a higher one.
func (p Principal) May(least Role) bool {
	return slices.Index(Roles(), p.Role) >= slices.Index(Roles(), least)
}
