package gateway_test

import (
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

const alertRules = "../configs/examples/alerts.yaml"

func TestAlertRulesSelectOnlyWhatTheDaemonExports(t *testing.T) {
	d := newDaemon(t, "minato", "", "channels: {sbd: {type: satellite, mode: sbd, port: unplugged, daily: {messages: 9}}}").start()
	_, exported := d.fetch(d.client, http.MethodGet, "/metrics", "")
	var file struct {
		Groups []struct {
			Rules []struct {
				Alert, Expr string
				Annotations struct{ Summary string }
			}
		}
	}
	check(t, yaml.Unmarshal(must(os.ReadFile(alertRules)), &file))
	selectors := 0
	for _, rule := range file.Groups[0].Rules {
		for _, selector := range regexp.MustCompile(`(denrei_\w+)(?:\{(\w+)=~?"([^"]*)"\})?`).FindAllStringSubmatch(rule.Expr, -1) {
			selectors++
			series := strings.Join(regexp.MustCompile(`(?m)^`+selector[1]+`[{ ].*`).FindAllString(exported, -1), "\n")
			wanted := []string{selector[1]}
			for value := range strings.FieldsFuncSeq(selector[3], func(r rune) bool { return r == '|' }) {
				wanted = append(wanted, selector[2]+`="`+value+`"`)
			}
			for _, label := range regexp.MustCompile(`\$labels\.(\w+)`).FindAllStringSubmatch(rule.Annotations.Summary, -1) {
				wanted = append(wanted, label[1]+"=")
			}
			if missing := slices.DeleteFunc(wanted, func(s string) bool { return strings.Contains(series, s) }); len(missing) > 0 {
				t.Errorf("%s: the daemon exports no %v", rule.Alert, missing)
			}
		}
	}
	if rules := len(file.Groups[0].Rules); selectors < rules {
		t.Errorf("%d selectors in %d rules", selectors, rules)
	}
}
