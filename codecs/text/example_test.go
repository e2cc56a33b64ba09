package text_test

import (
	"fmt"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/text"
)

func ExampleReader_Read() {
	forms := form.Set{{ID: "example/1", Title: message.Phrase{JA: "被害報告"}, Fields: []form.Field{
		{ID: "power_supplied", Wire: 1, Type: form.Flag, Label: message.Phrase{JA: "電気"}, Yes: []string{"有"}, No: []string{"無"}, Opposite: []string{"停電"}},
		{ID: "beds_free", Wire: 2, Type: form.Count, Label: message.Phrase{JA: "空床"}, Unit: "床"},
	}}}
	reading := text.NewReader(forms).Read("", "被害報告\n停電はしていません。\n空床　十二床", time.Now())
	fmt.Println(reading.Form, reading.Fields, reading.Problems)
	// Output: example/1 map[beds_free:12 power_supplied:true] []
}
