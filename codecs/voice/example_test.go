package voice_test

import (
	"fmt"
	"log"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/voice"
)

func Example() {
	forms := form.Set{{ID: "example/1", Title: message.Phrase{JA: "被害報告"}, Fields: []form.Field{
		{ID: "power_supplied", Wire: 1, Type: form.Flag, Label: message.Phrase{JA: "電気"}, Yes: []string{"有"}, No: []string{"無"}, Opposite: []string{"停電"}},
		{ID: "beds_free", Wire: 2, Type: form.Count, Label: message.Phrase{JA: "空床"}, Unit: "床"},
	}}}
	now := time.Date(2031, 1, 2, 3, 4, 0, 0, message.Japan)
	code, err := voice.Encode(&message.Message{From: "minato", Form: "example/1", Priority: message.A, ReportedAt: now, Fields: message.Fields{"beds_free": message.Count(4)}}, forms, false)
	if err != nil {
		log.Fatal(err)
	}
	heard, err := voice.Decode(code, forms, []string{"hq", "minato"}, now)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(heard.From, heard.Fields)
	// Output: minato map[beds_free:4]
}
