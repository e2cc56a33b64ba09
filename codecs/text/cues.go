package text

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

// cue is a set of words any one of which, among words that could not be read,
// shows what kind of thing they say. Cues only ever hold a reading back.
type cue struct{ *pattern.Words }

func cueOf(words string) cue { return cue{pattern.AnyOf(list(words)...)} }

func (c cue) in(words string) bool { return c.In(words) }

var (
	hedged   = cueOf("思わ 思い 思う かも 模様 ようだ ようです よう。 みたい らしい はず おそらく 恐らく たぶん 多分 推定 推測 疑い 可能性 不確 未確認 確認中 調査中 点検中 不明 わけでは とは言 とはい とは限 ことはな なくはな なくもな ?")
	hearsay  = cueOf("とのこと そうです との連絡 との情報 との報告 と聞 という によると によれば")
	supposed = cueOf("場合 たら れば なら もし 想定 仮に 備え 訓練 電時 水時 の際 記入例 記載例")
	future   = cueOf("今後 明日 明朝 今夜 今晩 予定 見込 見通し 予想 予測 恐れ おそれ しそう なりそう まもなく 間もなく 計画 いずれは このまま 懸念")
	earlier  = cueOf("昨日 昨夜 昨晩 前日 前回 先日 先週 以前 当初 過去 去年 昨年 平時 平常時 通常時 でした いました だった 誤")
	question = cueOf("ですか ますか せんか でしょうか たか 教えて どうか")
	partial  = cueOf("一部 のみ だけ 以外 部分的 断続 時々 ときどき")
	nearby   = cueOf("近隣 近く 近所 隣 周辺 周囲 付近 地域 地区 市内 町内 村内 県内 他院 他の 他施設 避難所 自宅 先方 そちら 貴院 別館 分院 老健 系列 向かい 薬局")
	facility = cueOf("病院 医院 診療所 クリニック センター 救護所")
	// What a sentence about something that has gone wrong usually holds.
	troubled  = cueOf("ません ない なく なし 無し ず、 止 切れ 落ち 不足 尽き 不可 不能 故障 破損 漏 濁 不安定 わずか 僅か 少な 困難 厳し 傾 崩 危険 逼迫 ひっ迫 殺到 多数 限界 枯渇 低下")
	grave     = cueOf("多 殺到 あふれ 溢れ 傾 崩 倒 危険 大破 半壊 全壊")
	limited   = cueOf("ただし 但し しかし まで 代替 で対応 にて対応 ぎりぎり ギリギリ なんとか 何とか 不安定 わずか 僅か 困難 厳し 傾 崩 危険 逼迫 ひっ迫 限界 不足 足り 切れ 尽き 枯渇 故障 低下 制限 条件")
	recovered = cueOf(strings.Join(recoveryWords, " ") + " 戻り 戻っ 復電 直り 直っ")
	notInUse  = cueOf("ません ない なし 可能 できます")
	settled   = cueOf("済 不要 取消 →")
	// In a request, what the sender has rather than wants.
	possessed = cueOf("現在 現状 現員 現有 在庫 保有 備蓄 残 当院 出勤 在籍 勤務 確保 受領 到着 済 不要")
	wanted    = cueOf("要請 必要 希望 依頼 お願い 不足 ください ほしい 欲しい")

	sinceThen       = pattern.Of(`(?:昨日|昨夜|昨晩|前日|前回|先日|当初)[^、。]{0,8}?(?:から|より|以降|と同)`)
	pendingRecovery = pattern.Of(`未(?:復旧|解消|回復|再開)|(?:復旧|解消|回復|再開)[^、。()]{0,12}(?:未定|不明|見込|見通|予定|めど|メド|目処|目途|作業|工事|待|ません|ない|せず|おらず|中|依頼|要請|次第|まで|かか|お願い)`)
	// Another place as the topic, which the next sentences may go on about.
	otherTopic = pattern.Of(`(?:病院|医院|診療所|クリニック|センター|救護所|避難所|他院|別館|分院|老健|周辺|近隣|地域|地区|市内|町内)(?:さん|様)?(?:は|では|も|の(?:状況|様子|情報|件|分|被害)|について|によると|(?:から|より)の?(?:連絡|電話|報告|情報)|です)`)
)

func isPast(words string) bool {
	return earlier.in(words) && earlier.in(sinceThen.ReplaceAllString(words, ""))
}

func isForeign(words string) bool { return nearby.in(words) || facility.in(words) || hearsay.in(words) }

// isElsewhere reports whether words speak of another place, another time or a mere possibility.
func isElsewhere(words string) bool {
	return isForeign(words) || isPast(words) || future.in(words) || supposed.in(words) || question.in(words)
}

// saysRecovered reports whether words tell of a recovery that has happened.
func saysRecovered(words string) bool {
	return recovered.in(words) && !pendingRecovery.MatchString(words)
}
