package view

import (
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// ProofWords says how a sender was established.
func ProofWords(proof store.Proof) message.Phrase {
	return map[store.Proof]message.Phrase{
		store.ByAddress:  {JA: "差出人アドレス・コールサイン・IMEI（自己申告）", EN: "its address, which is a claim"},
		store.ByFax:      {JA: "FAX の発信番号（自己申告）", EN: "the caller's number, which is a claim"},
		store.BySheet:    {JA: "用紙の QR コード（自己申告）", EN: "the sheet's QR code, which is a claim"},
		store.ByTopic:    {JA: "MQTT のトピック", EN: "the MQTT topic"},
		store.ByName:     {JA: "本文の機関名（自己申告）", EN: "the name in the text, which is a claim"},
		store.ByLogin:    {JA: "ログイン", EN: "a login"},
		store.ByToken:    {JA: "トークン", EN: "a token"},
		store.ByKey:      {JA: "ゲートウェイの鍵", EN: "a gateway's key"},
		store.ByOperator: {JA: "担当者が確認", EN: "an operator"},
	}[proof]
}
