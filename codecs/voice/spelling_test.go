package voice

import "testing"

func TestSpelling(t *testing.T) {
	for name, want := range map[string]string{
		"かんづめ":    "為替のカ、おしまいのン、つるかめのツに濁点、明治のメ",
		"ｼﾞｮｰ ﾊﾟ": "新聞のシに濁点、小さい吉野のヨ、長音、区切り、はがきのハに半濁点",
		"T10高":    "Tango、数字のひと、数字のまる、高",
	} {
		if got := spellOut(name); got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
}
