package mail_test

import (
	"strings"
	"testing"
)

const asHTML = "Content-Type: text/html"

func TestHTMLBecomesLines(t *testing.T) {
	for name, c := range map[string][2]string{
		"paragraphs":       {"<title>x</title><p>a\n  b<o:p></o:p><p>&nbsp;</p><div>電気の\n供給<br><br>&lt;無&gt;</div><pre>c  d\ne</pre>", "a b\n\n電気の供給\n\n<無>\nc  d\ne\n"},
		"cells left open":  {"<table><tr><td><p>毛布</p><td><td>2<tr><td>水<br>(2L)<td>3</table>x", "毛布\t\t2\n水 (2L)\t3\nx\n"},
		"merged cells":     {"<table><tr><td colspan=2>品名<td>数<tr><td rowspan=3>薬<td>A<td>1<tr hidden><td>B<td>2<tr><td>C<td>3<tr><td>水<td>D<td>4</table>", "品名\t\t数\n薬\tA\t1\n\tC\t3\n水\tD\t4\n"},
		"a frame":          {"<table><tr><td>&nbsp;<td>電気: 無<br>水: 有</table>", "電気: 無\n水: 有\n"},
		"a table in one":   {"<table><tr><td>報告<td><table><tr><td>電気<td>無<tr><td>水<td>有</table></table>", "報告\n電気\t無\n水\t有\n"},
		"a strike":         {`電気: <del>有</del><span style="TEXT-DECORATION: underline line-through"><span>あ</span>り</span>無`, "電気: 無\n"},
		"a strike by name": {"<style><!-- /* x */ .xl65, td.a {text-decoration:line-through;} @media print {.b{color:red} .c{display:none}} --></style>数: <font class='c xl65'>10</font><b class=c>20</b>", "数: 20\n"},
		"hidden words":     {`<div style="display:none !important">電気: 有<br></div><p hidden>a<p style="font-size:0px">b<i style="font-size:9pt">水</i><span style="mso-hide:all">c</span><p style="max-height:0;overflow:hidden">d`, "水\n"},
		"boxes":            {"電気: <input type=radio>有<input type=RADIO checked>無<input type=hidden value=有>", "電気:  ☐有 ☑無\n"},
		"other controls":   {"数: <input value=3> <select><option>本<option selected>箱</select>", "数: 3 箱\n"},
		"ruby and powers":  {"<ruby>毛布<rp>(<rt>モウフ<rp>)</ruby> 10<sup>2</sup><img alt=✅><img alt=有>", "毛布 10^2✅\n"},
		"a numbered list":  {"<ol><li>5本<li>毛布</ol>", "(1) 5本\n(2) 毛布\n"},
		"Apple":            {"了解<blockquote type=cite>a<blockquote type=cite>b</blockquote></blockquote>c", "了解\n> a\n>> b\nc\n"},
		"Gmail":            {"<div class=gmail_quote><blockquote class=gmail_quote>電気: 有</blockquote><div>電気: 無</div></div>", "> 電気: 有\n電気: 無\n"},
		"a bare wrapper":   {"了解<div class=yahoo_quoted><div>電気: 有</div></div>c", "了解\n> 電気: 有\nc\n"},
		"an indent":        {`<blockquote style="margin:0 0 0 40px;border:none">電気: 無</blockquote>`, "電気: 無\n"},
		"Outlook's web":    {"了解<hr><div id=divRplyFwdMsg><b>差出人:</b> a</div><table><tr><td>電気<td>有</table>", "了解\n> 差出人: a\n> 電気\t有\n"},
		"Outlook":          {"<p>了解<div style='border:none;border-top:solid #E1E1E1 1.0pt'><p><b>From:</b> a</div><p>電気: 有", "了解\n> From: a\n> 電気: 有\n"},
		"only a rule":      {"報告<hr>送信者: 山田<br>電気: 無", "報告\n送信者: 山田\n電気: 無\n"},
	} {
		if got := read(asHTML, c[0]); got.Text != c[1] || len(got.Problems) > 0 {
			t.Errorf("%s: %q %v", name, got.Text, got.Problems)
		}
	}
}

func TestALineStruckOutWholeIsLeftOutAndNamed(t *testing.T) {
	for _, page := range []string{"<p>a<p><s>酸素 10本</s>", "<p>a<s></p><p>酸素 10本", "<p>a<table><tr style='text-decoration:line-through'><td>酸素 10本</table>"} {
		if got := read(asHTML, page); got.Text != "a\n" || !flagged(got, "酸素 10本") {
			t.Errorf("%s: %q %v", page, got.Text, got.Problems)
		}
	}
}

func TestAForwardInHTMLIsNotAQuotation(t *testing.T) {
	for _, page := range []string{
		"転送します<hr><div id=divRplyFwdMsg>差出人: a</div>電気: 無",
		"転送します<div class=gmail_quote><div class=gmail_attr>---------- Forwarded message ---------</div>電気: 無</div>",
	} {
		if got := read(asHTML+"\nSubject: FW: 報告", page).Text; !strings.HasSuffix(got, "\n電気: 無\n") {
			t.Errorf("%s: %q", page, got)
		}
	}
}

func TestAPageNestedWithoutEndIsFlagged(t *testing.T) {
	if got := read(asHTML, "電気: 無"+strings.Repeat("<div>", 20_000)+"x"); got.Text != "電気: 無\n" || !flagged(got, "to its end") {
		t.Errorf("%q %v", got.Text, got.Problems)
	}
}
