package satellite

import (
	"strconv"
	"time"

	"denrei/channels"
)

const (
	statusIncomingTooLarge = 1
	lastSuccessStatus      = 4
	statusNoNetwork        = 32
)

// verdict is what a status code means, and what to do about it.
type verdict struct {
	cause  channels.Cause
	ja, en string
	// wait is how long the network wants no session; needsOperator, that none will work until someone acts.
	wait          time.Duration
	needsOperator bool
}

// sessionVerdicts is by the status that +SBDIX gives. Where the session broke
// off, the message may have arrived all the same.
var sessionVerdicts = map[int]verdict{
	10: {cause: channels.Unanswered, ja: "通信が時間内に終わりませんでした", en: "the session took too long"},
	11: {cause: channels.Deferred, ja: "地上局の受信待ちが一杯です", en: "Iridium's queue is full", wait: time.Minute},
	12: {cause: channels.TooLarge, ja: "分割が多すぎます", en: "the message has too many segments"},
	13: {cause: channels.Unanswered, ja: "通信が完了しませんでした", en: "the session did not complete"},
	14: {cause: channels.TooLarge, ja: "分割の大きさが不正です", en: "a segment has a bad size"},
	15: {cause: channels.Denied, ja: "接続を拒否されました。契約を確認してください", en: "access is denied; check the subscription", needsOperator: true},
	16: {cause: channels.Denied, ja: "モデムがロックされています", en: "the modem is locked", needsOperator: true},
	17: {cause: channels.Unanswered, ja: "地上局が応答しません", en: "Iridium's gateway does not answer"},
	18: {cause: channels.Unanswered, ja: "衛星との接続が切れました", en: "the radio link dropped"},
	19: {cause: channels.Unanswered, ja: "通信手順の異常で切れました", en: "the link failed in its protocol"},
	32: {cause: channels.Unreachable, ja: "圏外です。アンテナを空の見える所へ", en: "no network; give the antenna a view of the sky"},
	33: {cause: channels.Unreachable, ja: "アンテナの異常です", en: "the antenna is faulty", needsOperator: true},
	34: {cause: channels.Unreachable, ja: "モデムの無線部が止められています", en: "the modem's radio is switched off", needsOperator: true},
	35: {cause: channels.Deferred, ja: "モデムが使用中です", en: "the modem is busy"},
	36: {cause: channels.Deferred, ja: "前回の登録から3分待つ必要があります", en: "three minutes must pass since the last registration", wait: 3 * time.Minute},
	37: {cause: channels.Deferred, ja: "SBD が一時停止されています", en: "SBD is disabled for now", wait: time.Minute},
	38: {cause: channels.Deferred, ja: "通信規制中です", en: "traffic is being restricted", wait: time.Minute},
	64: {cause: channels.Unreachable, ja: "周波数の異常です。モデムを点検してください", en: "a band violation; have the modem checked", needsOperator: true},
	65: {cause: channels.Unreachable, ja: "送信回路の異常です。モデムを点検してください", en: "its PLL does not lock; have the modem checked", needsOperator: true},
}

// queueVerdicts is by the status with which DirectIP refuses a message for a unit.
var queueVerdicts = map[int]verdict{
	-1:  {cause: channels.Rejected, ja: "IMEI の形式が違います", en: "the IMEI is malformed"},
	-2:  {cause: channels.Rejected, ja: "その IMEI は登録されていません", en: "the IMEI is not provisioned"},
	-3:  {cause: channels.TooLarge, ja: "端末の上限を超えています。mt_size を確認してください", en: "it is over the unit's size; check mt_size"},
	-4:  {cause: channels.Rejected, ja: "内容がありません", en: "it has no payload"},
	-5:  {cause: channels.Deferred, ja: "その端末あての待ちが一杯です", en: "the unit's queue is full"},
	-6:  {cause: channels.Deferred, ja: "地上局が混み合っています", en: "Iridium has no resources for it"},
	-7:  {cause: channels.Deferred, ja: "通信手順の異常です", en: "a protocol error"},
	-8:  {cause: channels.Deferred, ja: "その端末の着信通知は無効です", en: "the unit's ring alerts are off"},
	-9:  {cause: channels.Deferred, ja: "その端末は網に登録されていません", en: "the unit is not attached"},
	-10: {cause: channels.Denied, ja: "この送信元アドレスは許可されていません", en: "our address is not allowed to send", needsOperator: true},
	-11: {cause: channels.Deferred, ja: "MTMSN が範囲外です", en: "the MTMSN is out of range"},
	-12: {cause: channels.Denied, ja: "証明書を拒否されました", en: "our certificate was refused", needsOperator: true},
}

// judge looks a failure's status up. One that is reserved is worth another try.
func judge(verdicts map[int]verdict, status int) (verdict, *channels.Error) {
	v, known := verdicts[status]
	if !known {
		v = verdict{cause: channels.Deferred, ja: "失敗しました", en: "it failed"}
	}
	return v, channels.Failure(v.cause, "SBD %s: "+v.ja, "SBD %s: "+v.en, strconv.Itoa(status))
}
