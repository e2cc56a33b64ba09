package paper_test

import (
	"fmt"
	"log"

	"denrei/codecs/message"
	"denrei/codecs/paper"
)

// A sheet carries bytes in its QR codes, and gives them back from a picture of the page.
func Example() {
	typeface, err := paper.LoadTypeface("")
	if err != nil {
		log.Fatal(err)
	}
	document, err := typeface.Filled(paper.Sheet{Message: &message.Message{Text: "停電あり", Priority: message.A}, From: "みなと救護病院", Payload: []byte("the packed message")})
	if err != nil {
		log.Fatal(err)
	}
	scan := paper.NewScan(nil)
	for _, page := range document.Images(200) {
		scan.Add(page)
	}
	fmt.Println(string(scan.Readings()[0].Payload))
	// Output: the packed message
}
