package jma_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/japanese"

	"denrei/codecs/jma"
	"denrei/codecs/message"
)

// An earthquake that never happened, in prefectures that do not exist.
const full = `<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>震源・震度に関する情報</Title><DateTime>2031-01-01T18:09:20Z</DateTime><Status>通常</Status></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/"><TargetDateTime>2031-01-02T03:05:00+09:00</TargetDateTime>
<EventID>20310102030405</EventID><InfoType>発表</InfoType><Serial>2</Serial></Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/seismology1/" xmlns:jmx_eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
<Earthquake><OriginTime>2031-01-02T03:04:00+09:00</OriginTime><Hypocenter><Area><Name>架空灘</Name></Area></Hypocenter><jmx_eb:Magnitude>7.4</jmx_eb:Magnitude></Earthquake>
<Intensity><Observation><MaxInt>6+</MaxInt>
<Pref><Code>91</Code><MaxInt>6+</MaxInt>
 <Area><Code>910</Code><MaxInt>6-</MaxInt>
  <City><Code>9120100</Code><MaxInt>6-</MaxInt><IntensityStation><Code>9120200</Code><Int>6-</Int></IntensityStation></City>
  <City><Code>9120200</Code><MaxInt>4 </MaxInt><IntensityStation><Int>震度５弱以上未入電</Int></IntensityStation></City></Area>
 <Area><Code>911</Code><MaxInt>6+</MaxInt><City><Code>9130100</Code><MaxInt>6+</MaxInt></City></Area></Pref>
<Pref><Code>92</Code><MaxInt>5+</MaxInt><Area><Code>920</Code><MaxInt>5+</MaxInt></Area></Pref>
<Pref><Code>93</Code><Area><Code>930</Code><City><Code>9320100</Code><Condition>震度５弱以上未入電</Condition></City></Area></Pref>
</Observation></Intensity></Body></Report>`

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(full) }

func read(t *testing.T, document string) *jma.Bulletin {
	t.Helper()
	b, err := jma.Read([]byte(document))
	if err != nil || !jma.Is([]byte(document)) {
		t.Fatal(err)
	}
	return b
}

func TestABulletinIsReadHoweverItArrives(t *testing.T) {
	shiftJIS, _ := japanese.ShiftJIS.NewEncoder().String(edited("UTF-8", "Shift_JIS"))
	for name, document := range map[string]string{
		"plain": full, "BOM": "\ufeff\r\n\r\n" + full, "in a mail": "転送します <重要>\n\n" + full + "\n-- \n防災課 <a@pref.example>", "Shift_JIS": shiftJIS,
	} {
		b := read(t, document)
		if b.EventID != "20310102030405" || b.Serial != 2 || b.Status != jma.Real || b.Cancelled || b.Epicentre != "架空灘" || b.Magnitude != "7.4" ||
			b.IssuedAt.Format(time.DateTime) != "2031-01-02 03:09:20" || b.OriginTime.Format(time.DateTime) != "2031-01-02 03:04:00" {
			t.Errorf("%s: %+v", name, b)
		}
	}
}

func TestIntensityByDistrict(t *testing.T) {
	b := read(t, full)
	for _, c := range []struct {
		threshold, areas, except, observed string
		reached, unheard                   bool
	}{
		{"6-", "", "", "6+", true, true},
		{"7", "91", "", "6+", false, true},
		{"6+", "91", "911", "6-", false, true},
		{"6-", "91", "9130100 9120200", "6-", true, false},
		{"5-", "9120200", "", "4", false, true},
		{"5-", "92", "", "5+", true, false},
		{"6-", "", "91 93", "5+", false, false},
		{"1", "93", "", "", false, true},
		{"1", "94", "", "", false, false},
		{"strong", "92", "", "5+", false, false},
	} {
		areas, except := strings.Fields(c.areas), strings.Fields(c.except)
		if observed, reached := b.Reaches(c.threshold, areas, except); observed != c.observed || reached != c.reached || b.Unheard(areas, except) != c.unheard {
			t.Errorf("%+v: %q %t", c, observed, reached)
		}
	}
}

func TestDrillsCancellationsAndQuickReports(t *testing.T) {
	if read(t, edited("通常", "訓練")).Status != jma.Drill || read(t, edited("通常", "試験")).Status != jma.Test {
		t.Error("the status was missed")
	}
	if got := read(t, edited("7.4", "NaN")).Magnitude; got != "" {
		t.Errorf("magnitude %q", got)
	}
	cancelled := read(t, edited("発表", "取消"))
	if _, reached := cancelled.Reaches("1", nil, nil); reached || !cancelled.Cancelled {
		t.Errorf("%+v", cancelled)
	}
	quick := read(t, edited("震源・震度に関する情報", "震度速報", "<Serial>2</Serial>", "<Serial/>", "<Earthquake>", "<!--", "</Earthquake>", "-->"))
	if observed, _ := quick.Reaches("5-", []string{"920"}, nil); observed != "5+" || quick.Serial != 0 || quick.OriginTime.Minute() != 5 {
		t.Errorf("%+v", quick)
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for cause, document := range map[string]string{
		"津波警報":      edited("震源・震度に関する情報", "津波警報・注意報・予報a"),
		"not a JMA": "see http://xml.kishou.go.jp/jmaxml1/ for the <Report >",
		"cut short": full[:len(full)-40],
		"Status":    edited("通常", ""),
		"InfoType":  edited("発表", "撤回"),
		"EventID":   edited("20310102030405", "../x"),
		`Int "6"`:   edited("6-", "6"),
		"deeply":    edited("<Intensity>", strings.Repeat("<a>", 100)),
		"8 MiB":     full + strings.Repeat(" ", 8<<20),
	} {
		_, err := jma.Read([]byte(document))
		if phrase, ok := errors.AsType[message.Phrase](err); !ok || !strings.Contains(phrase.EN, cause) {
			t.Errorf("%s: %v", cause, err)
		}
	}
}

func TestTheAgencysSamples(t *testing.T) {
	for name, wanted := range map[string]struct {
		observed string
		status   jma.Status
		unheard  bool
	}{
		"32-35_01_03_100514": {"", jma.Real, false},
		"32-35_01_03_100806": {"5-", jma.Drill, false},
		"32-35_04_04_100831": {"4", jma.Real, false},
		"32-35_06_03_100915": {"6+", jma.Real, true},
		"32-35_06_06_100915": {"", jma.Real, false},
		"32-39_11_05_120615": {"7", jma.Real, false},
	} {
		data, err := os.ReadFile(filepath.Join("../../../shared/public/jma", name+"_VXSE53.xml"))
		if err != nil {
			t.Skip("the samples are not here")
		}
		b := read(t, string(data))
		if observed, _ := b.Reaches("7", nil, nil); observed != wanted.observed || b.Status != wanted.status || b.Unheard(nil, nil) != wanted.unheard {
			t.Errorf("%s: %q, %s, %t", name, observed, b.Status, b.Unheard(nil, nil))
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(full))
	f.Add([]byte(edited("発表", "取消")))
	f.Fuzz(func(t *testing.T, data []byte) {
		b, err := jma.Read(data)
		if err != nil {
			if _, ok := errors.AsType[message.Phrase](err); !ok {
				t.Fatalf("not a phrase: %v", err)
			}
			return
		}
		observed, reached := b.Reaches("1", nil, nil)
		if !jma.Is(data) || b.EventID == "" || b.Status == "" || reached != (observed != "") || reached && b.Cancelled {
			t.Fatalf("%+v", b)
		}
	})
}
