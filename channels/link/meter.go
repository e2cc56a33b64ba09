package link

import (
	"strconv"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
)

// Use is an amount of what a channel spends.
type Use struct {
	Bytes    int64         `json:"bytes,omitempty"`
	Messages int64         `json:"messages,omitempty"`
	Calls    time.Duration `json:"calls,omitempty"`
	Airtime  time.Duration `json:"-"`
}

// meter is what a channel has spent. Its JSON is a stored format.
type meter struct {
	Day   string `json:"day"`
	Today Use    `json:"today"`
	// Aired is the airtime of each minute, by minutes since 1970.
	Aired map[int64]time.Duration `json:"aired,omitempty"`
}

// advance forgets what no limit looks at any more. wall gives the date; steady does not jump.
func (m *meter) advance(wall, steady time.Time) (minute int64) {
	if day := wall.In(message.Japan).Format(time.DateOnly); day != m.Day {
		m.Day, m.Today = day, Use{}
	}
	minute, m.Today.Airtime = steady.Unix()/60, 0
	aired := map[int64]time.Duration{}
	for at, airtime := range m.Aired {
		// Any hour touches 61 minutes. One in the future is from before the clock was set back.
		if at >= minute-60 {
			aired[min(at, minute)] += airtime
			m.Today.Airtime += airtime
		}
	}
	m.Aired = aired
	return minute
}

func (m *meter) spend(minute int64, u Use) {
	m.Today.Bytes += u.Bytes
	m.Today.Messages += u.Messages
	m.Today.Calls += u.Calls
	if u.Airtime > 0 {
		m.Aired[minute] += u.Airtime
		m.Today.Airtime += u.Airtime
	}
}

// refusal says why one more packet may not be sent, or returns nil.
func (m *meter) refusal(limits Use, urgent bool, bytes int, airtime time.Duration) *channels.Error {
	// The hourly limit is the law, so priority S cannot pass it. Instead a fifth is kept for it.
	allowed := limits.Airtime
	if !urgent {
		allowed -= allowed / 5
	}
	daily := func(ja, en string, limit int64) *channels.Error {
		return channels.Failure(channels.OverLimit, "本日の上限 %s "+ja+"。優先度 S だけ送ります", "today's %s "+en+" are used; only priority S is sent", strconv.FormatInt(limit, 10))
	}
	switch used := m.Today; {
	case allowed > 0 && used.Airtime+airtime > allowed:
		return channels.Failure(channels.OverLimit, "送信時間は1時間に %s 秒までで、その2割は優先度 S 用です",
			"airtime is %s s an hour, a fifth of it kept for priority S", strconv.Itoa(int(limits.Airtime.Seconds())))
	case urgent:
	case limits.Bytes > 0 && used.Bytes+int64(bytes) > limits.Bytes:
		return daily("バイト", "bytes", limits.Bytes)
	case limits.Messages > 0 && used.Messages >= limits.Messages:
		return daily("通", "messages", limits.Messages)
	case limits.Calls > 0 && used.Calls >= limits.Calls:
		return daily("分", "minutes", amount(limits, channels.Minutes))
	}
	return nil
}

// amount rounds times up, as a bill does.
func amount(u Use, resource channels.Resource) int64 {
	switch resource {
	case channels.Bytes:
		return u.Bytes
	case channels.Messages:
		return u.Messages
	case channels.Minutes:
		return int64((u.Calls + time.Minute - 1) / time.Minute)
	default:
		return int64((u.Airtime + time.Second - 1) / time.Second)
	}
}
