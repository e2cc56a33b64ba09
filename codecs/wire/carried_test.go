package wire

import (
	"encoding/hex"
	"reflect"
	"testing"

	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
)

// Sheets lie in drawers for years. These bytes must never change.
func TestWhatIsCarriedComesBack(t *testing.T) {
	forms, m := fixture.Forms(t), formOne()
	m.ID, m.Priority, m.From, m.To = label.ID, message.A, minato.String(), []string{umibe.String()}
	for want, carried := range map[string]Carried{"01": {}, "020101020304050607080c0b046320616a0f0440d9306f070a7444ed04080d1114191d0ae8e2df01": {Open: m}, "03020101020203": {Frames: [][]byte{{1}, {2, 3}}}} {
		data, _ := CutRunnerFile(append([]byte(runnerMagic), carried.Bytes(forms)...))
		if got, err := ReadCarried(data, forms); hex.EncodeToString(data) != want || err != nil || !reflect.DeepEqual(got, carried) {
			t.Errorf("%x: %+v, %v", data, got, err)
		}
	}
	if got, err := ReadCarried([]byte{carriedFrames, 2, 1, 1, 2, 2}, forms); err == nil || len(got.Frames) != 1 {
		t.Errorf("a file that was cut short: %+v, %v", got, err)
	}
}
