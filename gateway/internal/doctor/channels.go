package doctor

import (
	"context"
	"slices"
	"time"

	"denrei/channels"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// An SBD modem may take a minute to measure its signal.
const channelPatience = 75 * time.Second

var verdicts = map[channels.State]Verdict{channels.Up: OK, channels.Unknown: Untested, channels.Degraded: Warning, channels.Down: Failed}

// Channel tries one channel.
func Channel(ctx context.Context, c config.Channel, directory *routing.Directory, e channels.Examination) (findings []Finding) {
	check := "channels." + c.Name
	examinable, can := c.Channel.(channels.Examinable)
	if !can {
		if e.Running {
			return nil
		}
		return []Finding{{
			Check: check, Verdict: Untested, Why: phrase{JA: "メール回線が運びます。その先は、送ると料金がかかるため試していません", EN: "a mail channel carries it; the rest was not tried, since sending is paid for"},
			Fix: phrase{JA: "denrei send --drill で訓練の連絡を送って確かめます", EN: "try it with a drill message: denrei send --drill"},
		}}
	}
	for _, body := range directory.Bodies() {
		if addresses := c.AddressesOf(body); len(addresses) > 0 && (e.Addressee == "" || isFictional(e.Addressee)) {
			e.Addressee = addresses[0].To
		}
	}
	ctx, cancel := context.WithTimeout(ctx, channelPatience)
	defer cancel()
	for _, found := range examinable.Examine(ctx, e) {
		findings = append(findings, Finding{check + "." + string(found.Side), verdicts[found.State], found.Why, found.Fix})
	}
	return findings
}

// Evidence is what the running gateway has seen of a channel, whose devices and listeners it holds.
func Evidence(name string, status *view.Status) Finding {
	check := "channels." + name
	i := slices.IndexFunc(status.Channels, func(c view.Channel) bool { return c.Name == name })
	if i < 0 {
		return Finding{check, Warning, phrase{JA: "動作中のゲートウェイには、この回線がありません", EN: "the running gateway does not have this channel"}, phrase{JA: "再起動します", EN: "restart it"}}
	}
	seen := status.Channels[i]
	found := Finding{Check: check, Verdict: verdicts[seen.State], Why: phrase{JA: "動作中のゲートウェイによると: " + seen.Reason, EN: "the running gateway says: " + seen.ReasonEN}}
	if found.Verdict == Warning || found.Verdict == Failed {
		found.Fix = phrase{JA: "機器と設定を確認します。設定を直したら再起動します", EN: "check the equipment and the settings; restart after changing those"}
	}
	return found
}
