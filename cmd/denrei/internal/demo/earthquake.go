package demo

import (
	"context"
	"errors"
	"strings"

	"denrei/cmd/denrei/internal/client"
)

const detailedReport = `共通様式2
電気の使用状況: 発電機使用中
電気の使用状況 残り: 半日
水道の使用状況: 正常
今後、受け入れ可能な患者数 重症(赤): 2
今後、受け入れ可能な患者数 中等症(黄): 8
`

// reply answers the next letter to an address that has a tag in its subject.
func (s story) reply(ctx context.Context, from, tag, text string) error {
	letter, err := s.await(ctx, from, tag)
	if err != nil {
		return err
	}
	return s.post.deliver(from, s.hq.address(), typed(from, s.hq.address(), "Re: "+letter.Subject, text))
}

func (s story) rollCall(ctx context.Context) error {
	s.say("\n3. 点呼で未報告を見つけ、要請の残りは上へ回る", "   A roll call finds the silent, and the rest of a request goes up")
	if _, err := s.hq.Post(ctx, "/incidents", client.IncidentOrder{Name: "うみべ沖地震"}); err != nil {
		return err
	}
	err := errors.Join(
		s.reply(ctx, "saigai@takasaki.example", "状況報告の依頼", detailedReport),
		s.reply(ctx, "er@chuo.example", "状況報告の依頼", "共通様式2\n電気の使用状況: 正常\n今後、受け入れ可能な患者数 重症(赤): 6\n"))
	if err == nil {
		err = until(ctx, "the picture to show two reports", func() bool {
			p, _ := decode[client.Picture](s.hq.Get(ctx, "/picture"))
			return len(p.Tiers) > 0 && p.Tiers[0].NeedsSupport > 0 && p.Tiers[0].Normal == 1 && p.Tiers[0].Unreported > 0
		})
	}
	if err != nil {
		return err
	}
	s.saw("本部が災害対応を開始しました。髙﨑記念病院は「要支援」、中央医療センターは「正常」、返事のない機関は「未報告」です。",
		"Headquarters opened an incident. One hospital needs support, one is normal, and those that have not replied show as such.")

	const hospital = "saigai@takasaki.example"
	for found := true; found; { // the branch's letters about the earlier request
		_, found = s.post.take(func(p posted) bool { return p.to == "higashi@pref.example" })
	}
	if err := s.post.deliver(hospital, s.hq.address(), typed(hospital, s.hq.address(), "燃料", "共通様式6\n品名, 数量\n軽油, 400L\n飲料水, 30箱\n")); err != nil {
		return err
	}
	if err := s.reply(ctx, "higashi@pref.example", "物資等供給要請書", "軽油 150L、飲料水 応諾"); err != nil {
		return err
	}
	letter, err := s.await(ctx, hospital, "【一部応諾】")
	if err == nil && !strings.Contains(letter.Text, "残り 250L") {
		err = errors.New("the hospital was not told what is left")
	}
	if err == nil {
		s.saw("軽油 400L の要請に支部が 150L を応諾しました。残りの 250L は本部の受信箱で、あなたの回答を待っています。",
			"The branch accepted 150 of 400 litres of diesel. The other 250 wait for your answer in the inbox.")
	}
	return err
}
