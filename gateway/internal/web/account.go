package web

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/store"
)

// local keeps a redirect on this site.
func local(path string) string {
	if parsed, err := url.Parse(path); err != nil || parsed.Host != "" || !strings.HasPrefix(path, "/") || strings.HasPrefix(parsed.Path, "//") || strings.Contains(path, `\`) {
		return "/"
	}
	return path
}

// signInPath comes back to the page that was asked for.
func signInPath(r *http.Request) string {
	if r.Method != http.MethodGet || r.URL.RequestURI() == "/" {
		return "/sign-in"
	}
	return "/sign-in?back=" + url.QueryEscape(r.URL.RequestURI())
}

func (v visit) signInPage(refusal error) error {
	page := v.bare(refusal)
	if errors.Is(refusal, auth.ErrRefused) {
		page.Refusal = v.language().phrase(message.Phrase{JA: "名前かパスワード、またはトークンが違います", EN: "the name and password, or the token, are not valid"})
	}
	return render(v, "sign-in", page)
}

func (v visit) signIn() error {
	cookie, life, err := v.office.SignIn(v.Context(), strings.TrimSpace(v.PostFormValue("name")), cmp.Or(v.PostFormValue("token"), v.PostFormValue("password")), v.address())
	if err != nil {
		return v.signInPage(err)
	}
	v.setCookie(v.cookie, cookie, int(life/time.Second))
	v.redirect(local(v.FormValue("back")))
	return nil
}

func (v visit) signOut() error {
	v.setCookie(v.cookie, "", -1)
	return cmp.Or(v.office.SignOut(v.Context(), v.cookieValue(v.cookie)), auth.ErrRefused)
}

type accountPage struct {
	frame
	Principals []auth.Principal
	Roles      []auth.Role
	Openings   []store.Opening
	Next       int64
	// Secret is a new password or token, which is shown this once.
	Secret string
}

func (v visit) account(page accountPage, refusal error) error {
	var errPrincipals, errOpenings, err error
	if page.frame, err = v.frame("account", "/account", refusal); v.desk.May(auth.Administrator) {
		page.Roles = auth.Roles()
		page.Principals, errPrincipals = v.desk.Principals(v.Context())
		page.Openings, page.Next, errOpenings = v.desk.Openings(v.Context(), v.number("before"), pageLength)
	}
	if err = cmp.Or(err, errPrincipals, errOpenings); err != nil {
		return err
	}
	return render(v, "account", page)
}

func (v visit) manage() (err error) {
	var page accountPage
	ctx, name, isToken := v.Context(), v.PostFormValue("name"), v.PostFormValue("kind") == "token"
	switch v.PathValue("action") {
	case "password":
		if err = v.desk.ChangePassword(ctx, v.PostFormValue("old"), v.PostFormValue("new"), v.address()); err == nil {
			return auth.ErrRefused // every session has ended, this one too
		}
	case "add":
		page.Secret, err = v.desk.Admit(ctx, name, v.PostFormValue("role"), v.PostFormValue("body"), isToken)
	case "reset":
		page.Secret, err = v.desk.Reset(ctx, name)
	case "remove":
		err = v.desk.Revoke(ctx, name, isToken)
	default:
		return store.ErrNotFound
	}
	if err != nil {
		page.Secret = ""
	}
	return v.account(page, err)
}
