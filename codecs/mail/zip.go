package mail

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"denrei/codecs/message"
)

const (
	maxMembers = 100
	// maxEntries also counts folders and the like. It is checked first, since archive/zip loads them all.
	maxEntries = 2000

	encryptedFlag = 1 // of ZipCrypto and of AES (APPNOTE §4.4.4)
)

// isZip leaves out the documents that are zip files inside. Offices rename an archive to .zi_ to pass a filter.
func isZip(file message.Attachment) bool {
	ext := extension(file.Name)
	return strings.HasPrefix(ext, ".zi") || bytes.HasPrefix(file.Data, []byte("PK\x03\x04")) && (ext == "" || ext == ".dat" || ext == ".bin")
}

// openZip attaches an archive's members, and reports whether that is all of it.
func (w *walker) openZip(file message.Attachment, nesting int) (opened bool) {
	tooLarge := message.Problemf("", "「%s」は中身が大きすぎるか多すぎるため展開していません", "%s holds too much, or too many files, and was not unpacked", file.Name)
	broken := message.Problemf("", "「%s」は壊れているか未対応の圧縮方式で、すべては展開できません", "%s is damaged or packed by an unknown method, and not all of it could be unpacked", file.Name)
	if bytes.Count(file.Data, []byte("PK\x01\x02")) > maxEntries {
		w.mail.note(tooLarge)
		return false
	}
	archive, err := zip.NewReader(bytes.NewReader(file.Data), int64(len(file.Data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name of theirs becomes a path
		w.mail.note(broken)
		return false
	}
	if slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "[Content_Types].xml" || f.Name == "mimetype" }) {
		return false // an office document under another name
	}
	members := slices.DeleteFunc(archive.File, isClutter)
	listed := len(members)
	members = slices.DeleteFunc(members, func(f *zip.File) bool { return f.Flags&encryptedFlag != 0 })
	if opened = len(members) == listed; !opened {
		w.mail.problem("「%s」はパスワード付きで開けません。パスワードなしで送り直してもらってください", "%s is password-protected and cannot be opened; ask for it without a password", file.Name)
	}
	// The sizes are claims, but no more than is claimed is ever read.
	var size int64
	for _, member := range members {
		size += int64(min(member.UncompressedSize64, maxUnpacked+1))
	}
	if len(members) > min(maxMembers, w.left.parts) || size > maxUnpacked || !w.left.take(size-int64(len(file.Data))) {
		w.mail.note(tooLarge)
		return false
	}
	w.left.parts -= len(members)
	for i, name := range memberNames(members) {
		data, err := unpack(members[i])
		if err != nil {
			w.mail.note(broken)
			opened = false
			continue
		}
		w.open(message.Attachment{Name: name, Type: typeByName(name), Data: data}, nesting+1)
	}
	return opened && listed > 0
}

func isClutter(f *zip.File) bool {
	name := memberPath(f)
	base := safeName(name)
	return strings.HasSuffix(name, "/") || strings.HasPrefix(name, "__MACOSX/") || base == ".DS_Store" || base == "Thumbs.db" || base == "desktop.ini"
}

// memberPath reads the Shift_JIS that Japanese Windows writes, and the UTF-8 that a Mac writes without saying so.
func memberPath(f *zip.File) string {
	return strings.ReplaceAll(decodeText([]byte(f.Name), "shift_jis"), `\`, "/")
}

// memberNames keeps a file's folders in its name only where they tell it from another.
func memberNames(members []*zip.File) []string {
	names, uses := make([]string, len(members)), map[string]int{}
	for i, member := range members {
		names[i] = safeName(memberPath(member))
		uses[names[i]]++
	}
	for i, member := range members {
		if uses[names[i]] > 1 {
			names[i] = safeName(strings.ReplaceAll(memberPath(member), "/", "_"))
		}
	}
	return names
}

func unpack(member *zip.File) ([]byte, error) {
	// Members may share their packed bytes, so a tiny one that claims many would cost time out of all proportion.
	const slack = 1 << 10
	if member.CompressedSize64 > 2*member.UncompressedSize64+slack {
		return nil, zip.ErrFormat
	}
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	data := make([]byte, member.UncompressedSize64)
	if _, err = io.ReadFull(r, data); err == nil {
		_, err = io.CopyN(io.Discard, r, 1) // the checksum is checked at the end
		if errors.Is(err, io.EOF) {
			return data, r.Close()
		}
	}
	return nil, errors.Join(zip.ErrFormat, err, r.Close())
}
