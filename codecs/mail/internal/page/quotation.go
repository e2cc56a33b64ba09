package page

import (
	"regexp"
	"strings"
)

var (
	// Outlook puts no element around a copy: all that follows one of these is the copy.
	copyMarks = set("divrplyfwdmsg mail-editor-reference-message-container olk_src_body_section")
	wrappers  = set("gmail_quote yahoo_quoted protonmail_quote")
	copyFrom  = regexp.MustCompile(`(?i)^(?:from|差出人|送信者)(?:[:：]|$)`)
	forwarded = regexp.MustCompile(`(?i)forwarded message|転送`)
	noBorder  = regexp.MustCompile(`border *: *(?:none|0)`)
)

// markQuotation notes how an element sets an earlier mail apart.
func (r *renderer) markQuotation(t tag, e *element) {
	for class := range strings.FieldsSeq(t.class) {
		e.wraps = e.wraps || wrappers[strings.TrimPrefix(class, "x_")] // Outlook prefixes others' names
	}
	switch {
	case t.name == "blockquote":
		// Gmail's and Apple's indent buttons also write a blockquote, with its bar turned off.
		if e.wraps || t.kind == "cite" || !noBorder.MatchString(t.style) || strings.Contains(t.style, "border-left") {
			e.quote++
			r.blockquotes++
		}
		e.wraps = false
	case r.forward:
		e.wraps = false
	case e.wraps:
		r.EndLine()
		e.firstLine, e.blockquotes = len(r.lines), r.blockquotes
	case copyMarks[t.id] && e.quote == 0:
		r.startCopy()
	case e.quote == 0 && t.name == "div" && noBorder.MatchString(t.style) && strings.Contains(t.style, "border-top"):
		r.ruled = true
	}
}

// watchForCopy knows desktop Outlook's copy by a rule with From: under it.
func (r *renderer) watchForCopy(words string) {
	if !r.ruled || strings.TrimSpace(words) == "" {
		return
	}
	if r.ruled = false; copyFrom.MatchString(words) {
		r.startCopy()
	}
}

// startCopy leaves unmarked a copy with nothing typed above it, which is a forward whatever the subject.
func (r *renderer) startCopy() {
	r.EndLine()
	for i := len(r.lines) - 1; i >= 0 && !r.inCopy; i-- {
		r.inCopy = r.lines[i].text != ""
	}
	r.forward = !r.inCopy
	r.setQuote()
}

func (r *renderer) setQuote() {
	if r.Quote = r.top().quote; r.inCopy {
		r.Quote++
	}
}

// quoteWrapped quotes a wrapper's lines, unless it has blockquotes: an answer
// typed between two of those is inside the wrapper too.
func (r *renderer) quoteWrapped(e element) {
	if r.EndLine(); e.blockquotes != r.blockquotes || e.firstLine >= len(r.lines) {
		return
	}
	r.blockquotes++
	if !forwarded.MatchString(r.lines[e.firstLine].text) {
		for i := e.firstLine; i < len(r.lines); i++ {
			r.lines[i].quote++
		}
	}
}
