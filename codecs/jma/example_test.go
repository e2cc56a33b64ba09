package jma_test

import (
	"fmt"
	"log"

	"denrei/codecs/jma"
)

func ExampleRead() {
	bulletin, err := jma.Read([]byte(`<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>震度速報</Title><DateTime>2031-01-01T18:06:00Z</DateTime><Status>訓練</Status></Control>
<Head><TargetDateTime>2031-01-02T03:04:00+09:00</TargetDateTime><EventID>20310102030405</EventID><InfoType>発表</InfoType></Head>
<Body><Intensity><Observation><Pref><Code>91</Code><MaxInt>6+</MaxInt></Pref></Observation></Intensity></Body></Report>`))
	if err != nil {
		log.Fatal(err)
	}
	observed, reached := bulletin.Reaches("6-", []string{"91"}, nil)
	fmt.Println(bulletin.Status, observed, reached)
	// Output: drill 6+ true
}
