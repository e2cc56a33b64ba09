package setup

import (
	"bytes"
	_ "embed" // the template
	"strings"
	"text/template"

	"go.yaml.in/yaml/v3"

	"denrei/configs"
)

//go:embed denrei.yaml.tmpl
var settingsTemplate string

// The example channels that each kind of site is offered.
var (
	forHeadquarters = []string{"email-provider", "fax", "mqtt-broker", "radio-kiss", "radio-text", "satellite-directip", "satellite-ip-listener"}
	forHospital     = []string{"email-provider", "mqtt-client", "radio-kiss", "radio-lora", "satellite-sbd", "satellite-call", "satellite-ip-terminal"}
)

func (w *Wishes) settings() ([]byte, error) {
	offered := forHeadquarters
	if w.Hospital {
		offered = forHospital
	}
	parsed, err := template.New(SettingsName).Funcs(template.FuncMap{"yaml": scalar, "offers": func() string { return commentedOut(offered) }}).Parse(settingsTemplate)
	if err != nil {
		return nil, err
	}
	var settings bytes.Buffer
	err = parsed.Execute(&settings, w)
	return settings.Bytes(), err
}

// scalar quotes a value if YAML would take it for anything but that text.
func scalar(value string) (string, error) {
	node := yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: value}
	if strings.ContainsAny(value, "\r\n") {
		node.Style = yaml.DoubleQuotedStyle
	}
	written, err := yaml.Marshal(&node)
	return strings.TrimSuffix(string(written), "\n"), err
}

// commentedOut puts the # first in each line, so that taking it away leaves the indentation right.
func commentedOut(examples []string) string {
	var b strings.Builder
	for _, name := range examples {
		b.WriteString("\n")
		for line := range strings.Lines(string(configs.ExampleChannel(name))) {
			if !strings.HasPrefix(line, "#") {
				b.WriteString("#")
			}
			b.WriteString("  " + line)
		}
	}
	return b.String()
}
