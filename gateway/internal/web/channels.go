package web

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"denrei/channels"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/view"
)

type channelsPage struct {
	frame
	view.Reach
	Tasks    []view.Task
	Pinged   *view.Ping
	Imported *view.Import
}

// Ways lists the channels that lead to anyone.
func (p channelsPage) Ways() []view.Channel {
	return slices.DeleteFunc(slices.Clone(p.Status.Channels), func(c view.Channel) bool {
		return !slices.ContainsFunc(p.Bodies, func(r view.Reachable) bool { return p.Way(r, c.Name) != nil })
	})
}

// Way is nil if the body has no address on the channel.
func (channelsPage) Way(r view.Reachable, channel string) *view.Way {
	if i := slices.IndexFunc(r.Ways, func(w view.Way) bool { return w.Channel == channel }); i >= 0 {
		return &r.Ways[i]
	}
	return nil
}

// branch is a body with those beneath it.
type branch struct {
	view.Reachable
	Beneath []branch
	Self    bool
}

// Tree draws the tiers.
func (p channelsPage) Tree() []branch {
	beneath := map[string][]view.Reachable{}
	for _, r := range p.Bodies {
		beneath[r.Parent] = append(beneath[r.Parent], r)
	}
	var grow func(parent string) []branch
	grow = func(parent string) (branches []branch) {
		for _, r := range beneath[parent] {
			branches = append(branches, branch{r, grow(r.Body), r.Body == p.Status.Node})
		}
		return branches
	}
	return grow("")
}

// stretch is a part of a history strip, whose width is the 1,440 minutes of a day. Its height tells the state too.
type stretch struct {
	view.Change
	X, Width, Y, Height int
}

// Strip draws a channel's last day.
func (p channelsPage) Strip(channel string) (strip []stretch) {
	const day, tall = 24 * 60, 24
	minute := func(t time.Time) int { return min(max(day-int(p.Now.Sub(t)/time.Minute), 0), day) }
	changes := p.History[channel]
	for i, change := range changes {
		end := day
		if i+1 < len(changes) {
			end = minute(changes[i+1].At)
		}
		const thinnest = 4
		height, x := map[channels.State]int{channels.Up: 6, channels.Unknown: 2, channels.Degraded: 14, channels.Down: tall}[change.State], min(minute(change.At), day-thinnest)
		if s := (stretch{change, x, max(end-x, thinnest), tall - height, height}); len(strip) < 2 || s.X > strip[len(strip)-2].X {
			strip = append(strip, s)
		} else {
			strip[len(strip)-1] = s // a link that flaps must not make the page huge
		}
	}
	return strip
}

func (v visit) channels(page channelsPage, refusal error) error {
	var errFrame, errReach, err error
	page.frame, errFrame = v.frame("channels", "/channels", refusal)
	page.Reach, errReach = v.desk.Reach(v.Context())
	page.Tasks, err = v.desk.Tasks(v.Context())
	if err = cmp.Or(err, errFrame, errReach); err != nil {
		return err
	}
	return render(v, "channels", page)
}

func (v visit) ping() error {
	channel, peer, _ := strings.Cut(v.PostFormValue("way"), " ")
	result, err := v.desk.Ping(v.Context(), channel, peer, 0)
	if err != nil {
		return v.channels(channelsPage{}, err)
	}
	return v.channels(channelsPage{Pinged: &result}, nil)
}

func (v visit) export() error {
	if err := api.ServeExport(v.w, v.Request, v.desk, v.PostFormValue("peer"), v.PostFormValue("as") == "sheets"); err != nil {
		return v.channels(channelsPage{}, err)
	}
	return nil
}

func (v visit) importFile() error {
	// Read as a stream: a form parser would put patients' details in a temporary file.
	var file []byte
	if parts, err := v.MultipartReader(); err == nil {
		if part, err := parts.NextPart(); err == nil {
			if file, err = io.ReadAll(part); err != nil {
				return v.channels(channelsPage{}, err)
			}
		}
	}
	result, err := v.desk.Import(v.Context(), file)
	if err != nil {
		return v.channels(channelsPage{}, err)
	}
	return v.channels(channelsPage{Imported: &result}, nil)
}
