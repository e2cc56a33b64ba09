// Package ocr asks Tesseract what a page says. The answer is only ever a suggestion.
package ocr

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image/png"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"

	"denrei/codecs/faximage"
	"denrei/gateway/internal/store"
)

const (
	patience  = 2 * time.Minute // a page, on a small board
	mostPages = 5
	mostText  = 16 << 10
)

// Installed reports whether Tesseract is on the PATH.
func Installed() bool {
	_, err := exec.LookPath("tesseract")
	return err == nil
}

// Tesseract puts spaces between Japanese characters.
var spaced = regexp.MustCompile(`([^\x00-\x7f]) ([^\x00-\x7f])`)

// Suggest reads a record's first unread pages. attachment gives a file's bytes.
// After an error it still returns the pages before.
func Suggest(ctx context.Context, r *store.Record, attachment func(int) ([]byte, error)) (string, error) {
	var text string
	for _, page := range r.Unread[:min(len(r.Unread), mostPages)] {
		file, err := attachment(page.Attachment)
		var words string
		if err == nil {
			words, err = readPage(ctx, file, page.Page)
		}
		if text = strings.TrimSpace(text + "\n\n" + words); err != nil {
			return text, err
		}
	}
	return text, nil
}

func readPage(ctx context.Context, file []byte, index int) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	page, err := faximage.DecodePage(ctx, file, index)
	if err = errors.Join(err, page.Err); err != nil {
		return "", err
	}
	var picture bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&picture, page.Square()); err != nil {
		return "", err
	}
	tesseract := exec.CommandContext(ctx, "tesseract", "stdin", "stdout", "-l", "jpn", "--psm", "6", "--dpi", "200")
	// One thread leaves the other cores to the messages.
	tesseract.Stdin, tesseract.Env, tesseract.WaitDelay = &picture, append(os.Environ(), "OMP_THREAD_LIMIT=1"), time.Second
	output, err := tesseract.Output()
	if err != nil {
		return "", fmt.Errorf("tesseract, which needs its Japanese data: %w", err)
	}
	text := strings.ToValidUTF8(string(output[:min(len(output), mostText)]), "")
	for range 2 { // matches cannot overlap
		text = spaced.ReplaceAllString(text, "$1$2")
	}
	return strings.TrimSpace(strings.ReplaceAll(text, "\f", "")), nil
}
