package doctor

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"denrei/codecs/message"
)

// Clock asks no time server. It looks for proof that the clock is behind, and asks the system whether it is kept in step.
func Clock(data string, now time.Time) Finding {
	const check, slack = "clock", 5 * time.Minute
	shown := now.In(message.Japan).Format("2006-01-02 15:04 JST")
	fix := phrase{JA: "時計を合わせ、NTP を有効にします。電池式の時計がない端末は停電で狂います", EN: "set the clock and turn on NTP; a board with no clock battery loses the time in a power cut"}
	if past := latestKnownTime(data); past.After(now.Add(slack)) {
		return Finding{check, Failed, message.Phrasef("時計（%s）が、記録かプログラムの日時（%s）より前です", "the clock (%s) is earlier than the records or the program (%s)", shown, past.In(message.Japan).Format("2006-01-02 15:04")), fix}
	}
	switch inStep, known := clockInStep(); {
	case !known:
		return Finding{check, Untested, phrase{JA: shown}, phrase{JA: "手元の時計と比べます", EN: "compare it with a watch"}}
	case !inStep:
		return Finding{check, Warning, message.Phrasef("%s。時刻サーバーと同期していません", "no time server keeps it in step%.0s", shown), fix}
	}
	return ok(check, message.Phrasef("%s。同期しています", "it is kept in step%.0s", shown))
}

func latestKnownTime(data string) (latest time.Time) {
	if info, known := debug.ReadBuildInfo(); known {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.time" {
				latest, _ = time.Parse(time.RFC3339, setting.Value) // zero proves nothing
			}
		}
	}
	entries, _ := os.ReadDir(data) // Disk reports on the folder
	for _, entry := range entries {
		if info, err := os.Stat(filepath.Join(data, entry.Name())); err == nil && info.ModTime().After(latest) {
			latest = info.ModTime()
		}
	}
	return latest
}
