// Package voice turns a message into digits and words that can be read over a
// radio or a telephone, and the digits back into the message.
package voice

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

const (
	mostForms = 99
	// Six digits each name the sender and the minute.
	million = 1_000_000
	// A time is taken to be the one, of those that fit, in the 694 days that end this far ahead.
	clockSlack = 90 * 24 * time.Hour
	// A code made from another version of the form passes for ours once in this many times.
	versions = 256

	// How a count is written out: not at all, in one or two digits, or after a digit that gives its length.
	absent, long, countShapes = 0, 3, 4
)

func hash(words string) int {
	id := message.DeriveID([]byte("voice"), []byte(words))
	return int(binary.BigEndian.Uint32(id[:]) >> 1)
}

// spoken lists the fields that go as digits, in an order that rearranging the form does not change.
func spoken(f *form.Form) []form.Field {
	if f == nil {
		return nil
	}
	fields := slices.DeleteFunc(slices.Clone(f.Fields), func(field form.Field) bool { return !inDigits(field) })
	slices.SortFunc(fields, func(a, b form.Field) int { return cmp.Compare(a.Wire, b.Wire) })
	return fields
}

// inDigits leaves out personal fields, since the digits hide nothing, and tables: a quantity must stay with its item's name.
func inDigits(field form.Field) bool {
	return !field.Personal && field.Type != form.Text && field.Type != form.Rows
}

// radices gives the range of each number that is packed into one: version, priority, drill, words, then the fields.
func radices(f *form.Form) (all []int, version int) {
	all = []int{versions, len(message.Priorities()), 2, 2}
	var definition strings.Builder
	for _, field := range spoken(f) {
		all = append(all, map[form.Type]int{form.Flag: 3, form.Count: countShapes, form.Choice: 1 + len(field.Options)}[field.Type])
		fmt.Fprint(&definition, f.ID, " ", field.ID, " ", field.Type)
		for _, option := range field.Options {
			fmt.Fprint(&definition, " ", option.ID)
		}
	}
	return all, hash(definition.String()) % versions
}

func widthOf(radices []int) int {
	product := big.NewInt(1)
	for _, radix := range radices {
		product.Mul(product, big.NewInt(int64(radix)))
	}
	return len(product.String())
}

func oneIf(set bool) int {
	if set {
		return 1
	}
	return 0
}

// Encode needs a sender and a time. words says that the message has more than its digits hold.
func Encode(m *message.Message, forms form.Set, words bool) (Code, error) {
	f, number := forms.Find(m.Form), 1+slices.IndexFunc(forms, func(f form.Form) bool { return f.ID == m.Form })
	if m.From == "" || m.ReportedAt.Unix() <= 0 || number > mostForms {
		return "", message.Phrase{JA: "数字にするには発信元と日時が必要です（様式は99番目まで）", EN: "a code needs a sender and a time, and one of the first 99 forms"}
	}
	ranges, version := radices(f)
	values, counts := []int{version, max(m.Priority.Rank(), 0), oneIf(m.Drill), oneIf(words)}, ""
	for _, field := range spoken(f) {
		value := absent
		switch v := m.Fields[field.ID].(type) {
		case message.Flag:
			value = 1 + oneIf(bool(v))
		case message.Text:
			value = 1 + slices.IndexFunc(field.Options, func(o form.Option) bool { return o.ID == string(v) })
		case message.Count:
			digits := strconv.FormatUint(uint64(v), 10)
			if value = min(len(digits), long); value == long {
				counts += strconv.Itoa(len(digits) - 1)
			}
			counts += digits
		}
		values = append(values, value)
	}
	packed := new(big.Int)
	for i, value := range slices.Backward(values) {
		if value >= ranges[i] {
			return "", message.Phrase{JA: "値が今の様式と合いません", EN: "a value does not fit the form as it is now"}
		}
		packed.Add(packed.Mul(packed, big.NewInt(int64(ranges[i]))), big.NewInt(int64(value)))
	}
	return withChecks(fmt.Sprintf("%02d%06d%06d%0*d%s", number, hash(m.From)%million, m.ReportedAt.Unix()/60%million, widthOf(ranges), packed, counts)), nil
}

// Heard is what a code says.
type Heard struct {
	// Message has a sender only if exactly one of the bodies fits.
	message.Message
	// Words is true if more was to be read out after the digits.
	Words bool
}

var (
	errLength  = message.Phrase{JA: "数字の桁数が合いません。行の抜けや重複がないか確認してください", EN: "the code is too short or too long; check for a missing or repeated line"}
	errVersion = message.Phrase{JA: "相手とこちらで様式の定義が違うため、数字を読めません。項目を読み上げてもらってください", EN: "the two ends define the form differently; have its items read out instead"}
)

// digits is what is left to read. Once it has run out, it gives only zeros.
type digits struct {
	left  string
	short bool
}

func (d *digits) take(n int) *big.Int {
	if d.short = d.short || len(d.left) < n; d.short {
		return new(big.Int)
	}
	number, _ := new(big.Int).SetString(d.left[:n], 10) // Cut has left only digits
	d.left = d.left[n:]
	return number
}

func (d *digits) small(n int) int { return int(d.take(n).Int64()) }

// Decode reads a code from Cut. bodies are the directory's ids.
func Decode(code Code, forms form.Set, bodies []string, now time.Time) (*Heard, error) {
	plain, err := code.withoutChecks()
	if err != nil || notDigit.MatchString(plain) {
		return nil, cmp.Or[error](err, errLength)
	}
	d, h := &digits{left: plain}, &Heard{}
	var f *form.Form
	if number := d.small(2); number > len(forms) {
		return nil, errVersion
	} else if number > 0 {
		f = &forms[number-1]
		h.Form, h.Fields = f.ID, message.Fields{}
	}
	sender, minute, latest := d.small(6), int64(d.small(6)), now.Add(clockSlack).Unix()/60
	h.ReportedAt = time.Unix(60*(latest-((latest-minute)%million+million)%million), 0).In(message.Japan)
	if fits := slices.DeleteFunc(slices.Clone(bodies), func(id string) bool { return hash(id)%million != sender }); len(fits) == 1 {
		h.From = fits[0]
	}

	ranges, version := radices(f)
	packed, values := d.take(widthOf(ranges)), make([]int, len(ranges))
	for i, radix := range ranges {
		_, value := packed.DivMod(packed, big.NewInt(int64(radix)), new(big.Int))
		values[i] = int(value.Int64())
	}
	if !d.short && (values[0] != version || packed.Sign() != 0) {
		return nil, errVersion
	}
	h.Priority, h.Drill, h.Words = message.Priorities()[values[1]], values[2] == 1, values[3] == 1
	for i, field := range spoken(f) {
		if value := values[4+i]; value != absent {
			h.Fields[field.ID] = d.value(field, value)
		}
	}
	if d.short || d.left != "" {
		return nil, errLength
	}
	return h, nil
}

func (d *digits) value(field form.Field, value int) message.Value {
	switch field.Type {
	case form.Flag:
		return message.Flag(value == 2)
	case form.Choice:
		return message.Text(field.Options[value-1].ID)
	default:
	}
	if value == long {
		value = 1 + d.small(1)
	}
	count := d.take(value).Uint64()
	d.short = d.short || count > math.MaxUint32
	return message.Count(count & math.MaxUint32)
}
