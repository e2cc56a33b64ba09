package message

// Response is what a person says to a message.
type Response string

// The responses. Every one of them also means that the message was read.
const (
	Acknowledged Response = "acknowledged" // 了解
	Accepted     Response = "accepted"     // 応諾
	Declined     Response = "declined"     // 不可
	Done         Response = "done"         // 済
	Cancelled    Response = "cancelled"    // 取消, which only the sender can say
)

// Phrase names the response for a person.
func (r Response) Phrase() Phrase {
	switch r {
	case Accepted:
		return Phrase{JA: "応諾", EN: "accepted"}
	case Declined:
		return Phrase{JA: "不可", EN: "declined"}
	case Done:
		return Phrase{JA: "済", EN: "done"}
	case Cancelled:
		return Phrase{JA: "取消", EN: "cancelled"}
	default:
		return Phrase{JA: "了解", EN: "acknowledged"}
	}
}
