package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"denrei/codecs/message"
)

const mostFaults = 20

// entry is one place in the file. Its node is nil if the key is left out, and line is then its parent's.
type entry struct {
	node   *yaml.Node
	key    string
	line   int
	faults *[]error
}

func (e entry) fault(ja, en string, args ...string) { e.wrap(message.Phrasef(ja, en, args...)) }

func (e entry) wrap(err error) {
	if len(*e.faults) < mostFaults {
		*e.faults = append(*e.faults, fmt.Errorf("line %d: %s: %w", e.line, cmp.Or(e.key, "scenario"), err))
	}
}

func (e entry) is(kind yaml.Kind) bool { return e.node != nil && e.node.Kind == kind }

func (e entry) given() bool { return e.node != nil }

func (e entry) child(key string, node *yaml.Node, line int) entry {
	return entry{node, strings.TrimPrefix(e.key+"."+key, "."), line, e.faults}
}

// keys lists a mapping's keys in order. If any are allowed by name, it refuses the others.
func (e entry) keys(allowed ...string) (keys []string) {
	if e.given() && !e.is(yaml.MappingNode) {
		e.fault("「キー: 値」の形で書きます", "it must be a mapping of keys to values")
	}
	for i := 0; e.is(yaml.MappingNode) && i+1 < len(e.node.Content); i += 2 {
		key := e.node.Content[i]
		switch at := e.child(key.Value, key, key.Line); {
		case len(allowed) > 0 && !slices.Contains(allowed, key.Value):
			at.fault("このキーはありません（%s）", "there is no such key (%s)", strings.Join(allowed, ", "))
		case slices.Contains(keys, key.Value):
			at.fault("キーが重複しています", "the key is repeated")
		case len(keys) == mostEntries:
			e.fault("%s 件までです", "it may have at most %s entries", strconv.Itoa(mostEntries))
			return keys
		default:
			keys = append(keys, key.Value)
		}
	}
	return keys
}

func (e entry) get(key string) entry {
	for i := 0; e.is(yaml.MappingNode) && i+1 < len(e.node.Content); i += 2 {
		if e.node.Content[i].Value == key {
			return e.child(key, e.node.Content[i+1], e.node.Content[i].Line)
		}
	}
	return e.child(key, nil, e.line)
}

func (e entry) need(key string) entry {
	found := e.get(key)
	if !found.given() && e.is(yaml.MappingNode) {
		found.fault("必要です", "it is required")
	}
	return found
}

// list takes a single value for a list of one.
func (e entry) list(most int) (items []entry) {
	switch {
	case !e.given():
	case !e.is(yaml.SequenceNode):
		items = []entry{e}
	case len(e.node.Content) > most:
		e.fault("%s 件までです", "it may have at most %s entries", strconv.Itoa(most))
	default:
		for i, item := range e.node.Content {
			items = append(items, e.child(strconv.Itoa(i+1), item, item.Line))
		}
	}
	return items
}

func (e entry) text() string {
	const longest = 400
	if e.is(yaml.ScalarNode) && e.node.Value != "" && len(e.node.Value) <= longest {
		return e.node.Value
	} else if e.given() {
		e.fault("値を一つ、%s バイト以内で書きます", "it must be one value of at most %s bytes", strconv.Itoa(longest))
	}
	return ""
}

func (e entry) flag() bool {
	written := e.text()
	if written != "" && written != "true" && written != "false" {
		e.fault("true か false です", "it must be true or false")
	}
	return written == "true"
}

func (e entry) count(usual, least, most int) int {
	written := e.text()
	n, err := strconv.Atoi(written)
	if err == nil && n >= least && n <= most {
		return n
	} else if written != "" {
		e.fault("%s から %s の整数です", "it must be a whole number from %s to %s", strconv.Itoa(least), strconv.Itoa(most))
	}
	return usual
}

func (e entry) share(usual float64) float64 {
	written := e.text()
	share, err := strconv.ParseFloat(written, 64)
	if err == nil && !math.IsNaN(share) && share >= 0 && share <= 1 {
		return share
	} else if written != "" {
		e.fault("0 から 1 の割合です", "it must be a share from 0 to 1")
	}
	return usual
}

func (e entry) duration(usual, least time.Duration) time.Duration {
	written := e.text()
	d, err := time.ParseDuration(written)
	if err == nil && d >= least && d <= longest {
		return d
	} else if written != "" {
		e.fault("%s から %s の時間を、90s・10m・2h の形で書きます", "it must be a time from %s to %s, such as 90s, 10m or 2h", least.String(), longest.String())
	}
	return usual
}

func (e entry) span(usual Range) Range {
	written := e.text()
	first, second, isRange := strings.Cut(written, "..")
	if !isRange {
		second = first
	}
	least, errLeast := time.ParseDuration(strings.TrimSpace(first))
	most, errMost := time.ParseDuration(strings.TrimSpace(second))
	if errLeast == nil && errMost == nil && least >= 0 && least <= most && most <= longest {
		return Range{least, most}
	} else if written != "" {
		e.fault("%s までの時間か範囲を、10m や 1h..6h の形で書きます", "it must be a time or a range up to %s, such as 10m or 1h..6h", longest.String())
	}
	return usual
}
