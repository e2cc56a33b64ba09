package paper

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"denrei/codecs/message"
	"denrei/codecs/paper/internal/canvas"
)

// Typeface is the Japanese system font, with the Go font for what it lacks.
// It is safe for concurrent use.
type Typeface struct {
	font     *canvas.Font
	japanese bool
}

// fontFiles are in order of preference. All are gothic: a fax loses the thin
// strokes of mincho.
var fontFiles = []string{
	"ipaexg.ttf", "ipagp.ttf", "ipag.ttf", "fonts-japanese-gothic.ttf",
	"NotoSansCJK-Regular.ttc", "NotoSansCJKjp-Regular.otf", "NotoSansJP-Regular.otf", "NotoSansJP-Regular.ttf",
	"TakaoPGothic.ttf", "TakaoGothic.ttf", "VL-PGothic-Regular.ttf", "VL-Gothic-Regular.ttf",
	"BIZ-UDGothicR.ttc", "meiryo.ttc", "YuGothM.ttc", "msgothic.ttc",
	"ヒラギノ角ゴシック W4.ttc", "ヒラギノ角ゴシック W3.ttc", "Arial Unicode.ttf",
	"DroidSansJapanese.ttf", "DroidSansFallbackFull.ttf", "DroidSansFallback.ttf",
}

// LoadTypeface reads the font at path, or with an empty path searches the
// usual places. Only a named path that cannot be read is an error: with no
// Japanese font, sheets are made in English.
func LoadTypeface(path string) (*Typeface, error) {
	if path == "" {
		return findTypeface(fontFolders())
	}
	t, err := readTypeface(path)
	if err != nil {
		return nil, message.Phrasef("フォント %s を読めません（%s）", "cannot read the font %s (%s)", path, err.Error())
	}
	return t, nil
}

// Japanese reports whether sheets can be printed in Japanese.
func (t *Typeface) Japanese() bool { return t.japanese }

func readTypeface(path string) (*Typeface, error) {
	file, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return nil, err
	}
	return newTypeface(file)
}

func newTypeface(file []byte) (*Typeface, error) {
	font, err := canvas.NewFont(file)
	if err != nil {
		return nil, err
	}
	return &Typeface{font, font.Has("有無様式あア")}, nil
}

func fontFolders() []string {
	folders := []string{"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts",
		filepath.Join(cmp.Or(os.Getenv("WINDIR"), `C:\Windows`), "Fonts")}
	if home, err := os.UserHomeDir(); err == nil {
		for _, folder := range []string{".local/share/fonts", ".fonts", "Library/Fonts", "AppData/Local/Microsoft/Windows/Fonts"} {
			folders = append(folders, filepath.Join(home, folder))
		}
	}
	return folders
}

func findTypeface(folders []string) (*Typeface, error) {
	// macOS stores voiced kana in file names decomposed.
	fold := func(name string) string { return strings.ToLower(norm.NFC.String(name)) }
	installed := map[string][]string{}
	for _, folder := range folders {
		_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error { // most folders are absent
			name := fold(filepath.Base(path))
			installed[name] = append(installed[name], path)
			return nil
		})
	}
	for _, name := range fontFiles {
		for _, path := range installed[fold(name)] {
			if t, err := readTypeface(path); err == nil && t.japanese {
				return t, nil
			}
		}
	}
	return newTypeface(nil)
}
