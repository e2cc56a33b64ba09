package form_test

import (
	"fmt"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

func ExampleForm_Show() {
	forms := form.Set{{ID: "example/1", Title: message.Phrase{JA: "被害報告"}, Fields: []form.Field{
		{ID: "power_supplied", Wire: 1, Type: form.Flag, Label: message.Phrase{JA: "電気"}, Yes: []string{"有"}, No: []string{"無"}, Opposite: []string{"停電"}},
		{ID: "beds_free", Wire: 2, Type: form.Count, Label: message.Phrase{JA: "空床"}, Unit: "床"},
	}}}
	for _, line := range forms[0].Show(message.Fields{"power_supplied": message.Flag(false), "beds_free": message.Count(4)}) {
		fmt.Println(line.Label.JA, line.Value)
	}
	// Output:
	// 電気 無
	// 空床 4床
}
