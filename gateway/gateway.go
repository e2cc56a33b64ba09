// Package gateway is the Denrei daemon: it takes reports from its channels,
// stores and routes them, and follows each until a person has answered.
//
// Load reads a settings file. Serve runs the gateway that it describes; the
// other methods answer questions about it without running it.
package gateway

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/message"
	"denrei/gateway/internal/config"
	"denrei/routing"
)

// Gateway is one site's settings, region and directory.
type Gateway struct{ site *config.Site }

// Load reads a settings file. Its error lists every fault, each with its file and line.
func Load(path string) (*Gateway, error) {
	site, err := config.Load(path)
	if err != nil {
		return nil, err
	}
	return &Gateway{site}, nil
}

// Directory returns the site's directory.
func (g *Gateway) Directory() *routing.Directory { return g.site.Directory }

// Check reads the secrets and certificates too, and compares the key with the
// directory. Its warnings are of things that are allowed but probably not meant.
func (g *Gateway) Check() (warnings []message.Phrase, err error) {
	built, errChannels := g.site.Channels()
	_, errTLS := g.site.HTTPTLS()
	typeface, errFont := g.site.Typeface()
	if err := errors.Join(errChannels, errTLS, errFont, g.checkKey(), g.checkRoutes()); err != nil {
		return nil, err
	}
	if !typeface.Japanese() && slices.ContainsFunc(built, func(c config.Channel) bool { return c.Printer() != nil }) {
		warnings = append(warnings, errNoFont)
	}
	if !slices.ContainsFunc(built, config.Channel.CarriesMessages) {
		return []message.Phrase{{JA: "回線がありません。API でだけ受け付けます", EN: "there is no channel, so only the API takes messages"}}, nil
	}
	var unreachable []string
	othersHaveGateways := false
	for _, body := range g.site.Directory.Bodies() {
		if body == g.site.Node {
			continue
		}
		othersHaveGateways = othersHaveGateways || body.HasGateway()
		if !slices.ContainsFunc(built, func(c config.Channel) bool { return len(c.AddressesOf(body)) > 0 }) {
			unreachable = append(unreachable, body.ID)
		}
	}
	if n := len(unreachable); n > 0 {
		const named = 10
		warnings = append(warnings, message.Phrasef("%s 機関へは直接送れません（%s）", "%s bodies cannot be reached directly (%s)",
			strconv.Itoa(n), strings.Join(unreachable[:min(n, named)], ", ")))
	}
	if othersHaveGateways && !g.site.Node.HasGateway() {
		warnings = append(warnings, message.Phrase{
			JA: "名簿の自機関の行に key がありません。denrei key の出力を全ゲートウェイの名簿に入れてください",
			EN: "this gateway's row has no key; put the output of denrei key in every gateway's directory",
		})
	}
	return warnings, nil
}

// DataFolder returns where the gateway keeps its key and its records.
func (g *Gateway) DataFolder() string { return g.site.Data }
