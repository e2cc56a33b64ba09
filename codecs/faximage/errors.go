package faximage

import (
	"strconv"

	"denrei/codecs/message"
)

var (
	errUnknownType  = message.Phrase{JA: "TIFF・PDF・PNG・JPEG のどれでもありません", EN: "not a TIFF, PDF, PNG or JPEG file"}
	errPassword     = message.Phrase{JA: "PDF がパスワードで保護されています", EN: "the PDF is password-protected"}
	errBusy         = message.Phrase{JA: "ほかの PDF を処理中のため読めませんでした", EN: "busy with other PDF files"}
	errCapped       = message.Phrase{JA: "メモリの上限のため PDF を読む準備ができません。管理者が denrei doctor を実行してください", EN: "the memory cap leaves no room to compile the PDF engine; run denrei doctor outside the cap"}
	errTooSlow      = message.Phrase{JA: "画像の展開に時間がかかりすぎます", EN: "decoding takes too long"}
	errNoSize       = message.Phrase{JA: "ページの幅か高さがありません", EN: "the page has no width or no height"}
	errNoData       = message.Phrase{JA: "ページの画像データがファイルの中にありません", EN: "the page's image data is not in the file"}
	errOverlap      = message.Phrase{JA: "ページの画像データの位置が重なっています", EN: "the page's strips overlap"}
	errNoRows       = message.Phrase{JA: "ページが壊れていて、一行も読めません", EN: "the page is damaged: no row can be read"}
	errNotDrawn     = message.Phrase{JA: "PDF のページを描けません（画像が壊れているか、フォントが埋め込まれていません）", EN: "the PDF page cannot be drawn: its image is damaged or its font is not embedded"}
	errPastMaxPages = message.Phrasef("%s ページより後は読みません", "pages after the first %s are not read", strconv.Itoa(MaxPages))
)

func noSuchPage(index int) error {
	return message.Phrasef("%s ページ目はありません", "there is no page %s", strconv.Itoa(index+1))
}

func tooLarge(width, height int) error {
	return message.Phrasef("ページが大きすぎます（%s×%s 画素）", "the page is too large (%sx%s pixels)", strconv.Itoa(width), strconv.Itoa(height))
}

func unreadable(format string) error {
	return message.Phrasef("%s が壊れていて読めません", "the %s file is damaged and cannot be read", format)
}

// undecodable passes on the first line of a library's reason. The rest is a stack trace.
func undecodable(format string, cause error) error {
	return message.Phrasef("%s の画像を展開できません（%s）", "the %s image cannot be decoded (%s)", format, firstLine(cause.Error()))
}

func unsupported(what string) error {
	return message.Phrasef("この形式の TIFF には対応していません（%s）", "this kind of TIFF is not supported (%s)", what)
}

func brokenChain(pages int) error {
	if pages == 0 {
		return unreadable("TIFF")
	}
	return message.Phrasef("TIFF が %s ページ目の後で壊れています", "the TIFF file breaks off after page %s", strconv.Itoa(pages))
}
