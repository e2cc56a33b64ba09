package config

import (
	"strconv"
	"strings"

	"denrei/routing"
)

// agreement is a route that some bodies agreed beforehand.
type agreement struct {
	From   []string `yaml:"from"`
	Topics []string `yaml:"topics"`
	To     []string `yaml:"to"`
	Copy   []string `yaml:"copy"`
}

func (site *Site) readAgreements() {
	for i, a := range site.settings.Agreed {
		if err := site.Region.Agree(site.Directory, routing.Agreement{From: a.From, To: a.To, Copy: a.Copy, Topics: a.Topics}); err != nil {
			site.file.wrap("agreed."+strconv.Itoa(i), err)
		}
	}
}

type jmaSettings struct {
	From      []string `yaml:"from"`
	Intensity string   `yaml:"intensity"`
	Areas     []string `yaml:"areas"`
}

func (site *Site) readJMA() {
	s := site.settings.JMA
	site.Activation, site.BulletinsFrom = site.Region.Activation(), s.From
	if s.Intensity != "" {
		site.Activation.Intensity = strings.NewReplacer("震度", "", "弱", "-", "強", "+", "５", "5", "６", "6", "７", "7", "off", "").Replace(s.Intensity)
	}
	if len(s.Areas) > 0 {
		site.Activation.Areas, site.Activation.Except = s.Areas, nil
	}
	if err := site.Activation.Validate(); err != nil {
		site.file.wrap("jma", err)
	}
}
