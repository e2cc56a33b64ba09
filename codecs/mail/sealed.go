package mail

import (
	"bytes"
	"slices"
	"strings"

	"denrei/codecs/message"
)

const pgpArmour = "-----BEGIN PGP MESSAGE-----"

func encrypted(method string) message.Problem {
	return message.Problemf("", "%s で暗号化されていて読めません。暗号化せずに送り直してもらってください", "it is encrypted with %s and cannot be read; ask for it unencrypted", method)
}

func isSignature(kind string) bool {
	return slices.Contains([]string{"application/pkcs7-signature", "application/x-pkcs7-signature", "application/pgp-signature"}, kind)
}

// noteSealed names the cause when a file is a mail that only a key would open.
func (w *walker) noteSealed(file message.Attachment) {
	const signedData = "\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02" // the identifier that opens it (RFC 5652 §5.1)
	start, ext := file.Data[:min(len(file.Data), 32)], extension(file.Name)
	switch cms := strings.HasSuffix(file.Type, "pkcs7-mime") || ext == ".p7m"; {
	case cms && bytes.Contains(start, []byte(signedData)):
		w.mail.problem("本文が S/MIME の署名の中にあり、読めません。クリアテキスト署名で送り直してもらってください", "the text is inside an S/MIME signature and was not read; ask for it clear-signed")
	case cms:
		w.mail.note(encrypted("S/MIME"))
	case file.Type == "application/pgp-encrypted", ext == ".pgp", ext == ".gpg", bytes.HasPrefix(start, []byte(pgpArmour)):
		w.mail.note(encrypted("PGP"))
	case ext == ".rpmsg":
		w.mail.note(encrypted("Microsoft Purview"))
	}
}
