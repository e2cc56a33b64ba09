package gateway

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/configs"
	"denrei/gateway/internal/drill"
)

// DrillReport is how a drill went. docs/drill.md describes its JSON.
type DrillReport interface {
	Summary() []string
	WriteHTML(io.Writer) error
}

// Drill simulates a disaster: a built-in scenario, or the one in a file.
// progress, which may be nil, is told a few times how much has been played.
func Drill(ctx context.Context, scenario string, seed uint64, progress Progress) (DrillReport, error) {
	file, builtIn := configs.Scenario(scenario)
	if !builtIn {
		var err error
		if file, err = readDrillFile(scenario); errors.Is(err, fs.ErrNotExist) {
			return nil, message.Phrasef("「%s」は組み込みのシナリオ（nankai）でもファイルでもありません", "%q is neither a built-in scenario (nankai) nor a file", scenario)
		} else if err != nil {
			return nil, err
		}
	}
	report, err := drill.Run(ctx, file, func(path string) ([]byte, error) {
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(scenario), path)
		}
		return readDrillFile(path)
	}, seed, func(played, length time.Duration) {
		if progress != nil {
			progress(message.Phrase{JA: "模擬中", EN: "simulating"}, int64(played.Seconds()), int64(length.Seconds()))
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %s", scenario, strings.ReplaceAll(err.Error(), "\n", "\n"+scenario+": "))
	}
	return report, nil
}

func readDrillFile(path string) ([]byte, error) {
	const limit = 32 << 20
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	raw, err := io.ReadAll(io.LimitReader(file, limit+1))
	if len(raw) > limit {
		return nil, message.Phrasef("%s は 32 MiB を超えています", "%s is over 32 MiB", path)
	}
	return raw, err
}
