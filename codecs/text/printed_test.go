package text_test

import (
	"testing"

	"denrei/codecs/internal/fixture"
	"denrei/codecs/text"
	"denrei/configs"
)

// 有 after 停電 is the opposite of 有 after 電気の通常の供給, so a remembered answer must not serve both.
func TestAPrintedAnswerMeansWhatItWouldIfReadAnew(t *testing.T) {
	total := 0
	for _, region := range configs.Regions() {
		compared, differences := text.NewReader(fixture.RegionForms(t, region)).CompareShortcuts()
		if total += compared; len(differences) > 0 {
			t.Errorf("%s: %d differ, such as %s", region, len(differences), differences[0])
		}
	}
	if total < 1000 {
		t.Errorf("only %d were compared", total)
	}
}
