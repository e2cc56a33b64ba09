package doctor

import (
	"context"
	"os/exec"
	"slices"
	"strings"
	"time"

	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/ocr"
)

// Font checks that sheets can be printed in Japanese.
func Font(site *config.Site) Finding {
	const check = "font"
	fix := phrase{JA: "fonts-ipaexfont-gothic を入れるか、fax.font にフォントを指定します", EN: "install fonts-ipaexfont-gothic, or name a font under fax.font"}
	switch typeface, err := site.Typeface(); {
	case err != nil:
		return Finding{check, Failed, verbatim(err), fix}
	case !typeface.Japanese():
		return Finding{check, Warning, phrase{JA: "日本語フォントがなく、用紙が英語になります", EN: "there is no Japanese font, so sheets are in English"}, fix}
	}
	return ok(check, phrase{JA: "用紙に日本語を印字できます", EN: "sheets can be printed in Japanese"})
}

// PDF prints a sheet and decodes it. That compiles the PDF engine, which takes
// more memory than the daemon ever needs otherwise, so it is kept for the daemon.
func PDF(ctx context.Context, site *config.Site) Finding {
	const check = "pdf"
	file, err := site.Print(paper.Sheet{Message: &message.Message{Priority: message.C}})
	if err != nil {
		return Finding{Check: check, Verdict: Untested, Why: phrase{JA: "用紙を印刷できないため、試せません", EN: "no sheet can be printed to try it on"}}
	}
	faximage.KeepEngineIn(site.PDFEngine())
	if _, err := faximage.DecodePage(ctx, file, 0); err != nil {
		return Finding{check, Warning, verbatim(err), phrase{JA: "FAX サーバーが TIFF で送るように設定します", EN: "have the fax server send TIFF"}}
	}
	return ok(check, phrase{JA: "PDF の FAX を読めます", EN: "faxes in PDF can be read"})
}

// OCR checks that Tesseract runs, and knows Japanese.
func OCR(ctx context.Context, wanted bool) Finding {
	const check = "ocr"
	if !wanted {
		return ok(check, phrase{JA: "使わない設定です", EN: "it is turned off"})
	}
	fix := phrase{JA: "tesseract-ocr と tesseract-ocr-jpn を入れます。不要なら fax.ocr を false にします", EN: "install tesseract-ocr and tesseract-ocr-jpn, or set fax.ocr to false"}
	if !ocr.Installed() {
		return Finding{check, Warning, phrase{JA: "Tesseract がなく、FAX の文字の下読みが出ません。印と QR コードは読めます", EN: "without Tesseract, a fax's words get no suggested reading; ticks and codes are still read"}, fix}
	}
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	list := exec.CommandContext(ctx, "tesseract", "--list-langs")
	list.WaitDelay = time.Second
	if languages, err := list.CombinedOutput(); err != nil || !slices.Contains(strings.Fields(string(languages)), "jpn") {
		return Finding{check, Warning, phrase{JA: "Tesseract が動かないか、日本語のデータがありません", EN: "Tesseract does not run, or lacks its Japanese data"}, fix}
	}
	return ok(check, phrase{JA: "Tesseract と日本語のデータがあります", EN: "Tesseract has its Japanese data"})
}
