package text

// jisToEUC rewrites ISO-2022-JP as EUC-JP, whose decoder knows the Windows
// extras. x/text's own decoder silently garbles what real mailers send: kana
// by SO/SI or as 8-bit bytes, and lines that end without leaving kanji mode.
func jisToEUC(raw []byte) []byte {
	const ascii, kanji, kana, supplement = 0, 1, 2, 3
	escapes := map[string]int{"(B": ascii, "(J": ascii, "(I": kana, "$@": kanji, "$B": kanji, "$(O": kanji, "$(Q": kanji, "$(D": supplement}
	out := make([]byte, 0, len(raw))
	mode, shifted := ascii, false
	for i := 0; i < len(raw); i++ {
		b := raw[i]
		switch {
		case b == 0x1b:
			known := false
			for n := 2; n <= 3 && i+n < len(raw) && !known; n++ {
				if next, ok := escapes[string(raw[i+1:i+1+n])]; ok {
					mode, known, i = next, true, i+n
				}
			}
			if !known {
				out = append(out, 0xff)
			}
		case b == 0x0e || b == 0x0f:
			shifted = b == 0x0e
		case b == '\r' || b == '\n':
			mode, shifted = ascii, false
			out = append(out, b)
		case b <= ' ':
			out = append(out, b)
		case shifted || mode == kana || b >= 0xa1 && b <= 0xdf:
			out = append(out, 0x8e, b|0x80)
		case mode == ascii && b < 0x80:
			out = append(out, b)
		case b >= 0x80 || i+1 == len(raw) || raw[i+1] <= ' ':
			out = append(out, 0xff)
			if mode != ascii && i+1 < len(raw) && raw[i+1] > ' ' {
				i++ // skip the pair's second byte too, to stay in step
			}
		default:
			if mode == supplement {
				out = append(out, 0x8f)
			}
			out = append(out, b|0x80, raw[i+1]|0x80)
			i++
		}
	}
	return out
}
