package mail

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

// net/mail refuses the doubled and trailing dots of working docomo and au
// addresses, so addresses are matched by pattern.
const localPart = "[a-z0-9.!#$%&'*+/=?^_`{|}~-]{1,64}"

var (
	wholeAddress = pattern.Of(`^` + localPart + `@[a-z0-9](?:[a-z0-9.-]*[a-z0-9])?$`)
	bracketed    = pattern.Of(`<([^<>]*@[^<>]*)>`)
	quotedName   = pattern.Of(`"(?:[^"\\]|\\.)*"([^@]|$)|\([^()]*\)`)
)

// Canonical returns an address in the one spelling by which addresses are
// compared: lower case, half width, unquoted and without a display name.
func Canonical(written string) (address string, valid bool) {
	address = quotedName.ReplaceAllString(foldWidth(written), "$1") // a name may itself hold <an@address>
	if inner := bracketed.FindStringSubmatch(address); inner != nil {
		address = inner[1]
	}
	address = strings.TrimPrefix(strings.ToLower(strings.TrimSpace(strings.ReplaceAll(address, `"`, ""))), "mailto:")
	const longestDomain = 254
	return address, len(Domain(address)) <= longestDomain && wholeAddress.MatchString(address)
}

// Quoted returns a canonical address as SMTP needs it written (RFC 5321 §4.1.2).
func Quoted(address string) string {
	local, domain, _ := strings.Cut(address, "@")
	if strings.HasPrefix(local, ".") || strings.HasSuffix(local, ".") || strings.Contains(local, "..") {
		return `"` + local + `"@` + domain
	}
	return address
}

// Domain returns what follows the @.
func Domain(address string) string {
	_, domain, _ := strings.Cut(address, "@")
	return domain
}

func firstAddress(header string) string {
	const maxFrom = 4 << 10
	header = opening(decodeRaw(header), maxFrom)
	if address, valid := Canonical(header); valid {
		return address
	}
	for _, word := range strings.FieldsFunc(quotedName.ReplaceAllString(header, "$1"), func(r rune) bool { return r == ',' || r == ';' || r == ' ' }) {
		if address, valid := Canonical(word); valid {
			return address
		}
	}
	// Some scripts encode the address along with the name, which RFC 2047 §5 forbids.
	if decoded, _ := decodeHeader(header); !strings.Contains(encodedWord.ReplaceAllString(header, ""), "@") {
		if address, valid := Canonical(decoded); valid {
			return address
		}
	}
	return ""
}
