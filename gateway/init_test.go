package gateway_test

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"denrei/channels/channeltest"
	"denrei/configs"
	"denrei/gateway"
	"denrei/routing"
)

func contentsOf(t *testing.T, folder string) map[string]string {
	files := map[string]string{}
	check(t, filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if files[path] = ""; err == nil && !entry.IsDir() {
			files[path] = string(must(os.ReadFile(path)))
		}
		return err
	}))
	return files
}

func TestInitMakesASiteThatServesInEveryRegion(t *testing.T) {
	profile, _ := configs.Region("kochi")
	for _, region := range append(configs.Regions(), write(t, t.TempDir(), "ours.yaml", string(profile))) {
		for _, hospital := range []bool{false, true} {
			created, err := gateway.Init(t.Context(), filepath.Join(t.TempDir(), "new", "site"), gateway.Setup{
				Region: region, Hospital: hospital, Node: "0123", Name: "試験: #1 機関", Listen: channeltest.FreeAddress(t), MailListen: channeltest.FreeAddress(t),
			})
			if err != nil {
				t.Fatal(region, hospital, err)
			}
			d := (&daemon{t: t, config: created.Settings}).start()
			_, err = d.Check()
			check(t, err)
			if d.Directory().NameOf("0123") != "試験: #1 機関" || slices.Contains(d.Facilities(), "0123") != (hospital && region != "hospital") {
				t.Errorf("%s, hospital %v: its own row is %+v", region, hospital, d.Directory().Body("0123"))
			}
			if granted := must(d.Granted(t.Context())); !slices.Equal(granted, []gateway.Access{{Name: "admin", Role: "administrator"}}) || len(created.Password) < 10 {
				t.Error(granted, created)
			}
			d.stop()
		}
	}
}

func TestInitsWorkbookGuidesTheClerk(t *testing.T) {
	created := must(gateway.Init(t.Context(), t.TempDir(), gateway.Setup{}))
	book := must(excelize.OpenFile(created.Directory))
	defer func() { check(t, book.Close()) }()
	if rows := must(book.GetRows("名簿")); !slices.Equal(rows[4][:4], []string{"minato", "みなと救護病院", "救護病院", "うみべ市災害対策本部"}) || rows[0][2] != "機関区分" {
		t.Error(rows)
	}
	lists := map[string]string{}
	for _, rule := range must(book.GetDataValidations("名簿")) {
		lists[rule.Sqref] = rule.Formula1
	}
	if lists["C2:C5000"] != "denrei!$B$1:$B$14" || lists["D2:D5000"] != "$B$2:$B$5000" || must(book.GetCellValue("denrei", "B2")) != "救護病院" {
		t.Error(lists)
	}
	if style := must(book.GetStyle(must(book.GetCellStyle("名簿", "J500")))); style.NumFmt != 49 {
		t.Error("an IMEI in a new row would be rounded")
	}
	check(t, book.SetSheetRow("名簿", "A9", &[]string{"kita", "きた病院", "救護病院", "うみべ市災害対策本部"}))
	check(t, book.Save())
	if plan, _, err := must(gateway.Load(created.Settings)).Plan("きた病院", "", routing.Matter{Form: "kochi/1"}); !slices.Equal(plan.To, []string{"umibe"}) {
		t.Error(plan.To, err)
	}
}

func TestInitOverwritesNothingAndLeavesNothingBehind(t *testing.T) {
	elsewhere := t.TempDir()
	list := write(t, elsewhere, "名簿.CSV", string(configs.ExampleDirectory()))
	for cause, c := range map[string]struct {
		there string
		setup gateway.Setup
	}{
		"denrei.yaml is there":    {there: "denrei.yaml"},
		"directory.xlsx is there": {there: "directory.xlsx"},
		"data is there":           {there: "data/denrei.db"},
		"10 to 200":               {setup: gateway.Setup{Password: "short"}},
		"tokyo":                   {setup: gateway.Setup{Region: "atlantis"}},
		"not a mail address":      {setup: gateway.Setup{Mail: "nobody"}},
		"smtp://HOST":             {setup: gateway.Setup{Relay: "mail.example\nnode: x"}},
		"letters, digits":         {setup: gateway.Setup{Node: "a/b"}},
		`"nobody" is not there`:   {setup: gateway.Setup{Directory: list, Node: "nobody"}},
		"not in this region":      {setup: gateway.Setup{Directory: list, Node: "hq", Region: "kyoto"}},
	} {
		folder := t.TempDir()
		site := filepath.Join(folder, "site")
		if c.there != "" {
			check(t, os.MkdirAll(filepath.Dir(filepath.Join(site, c.there)), 0o700))
			write(t, site, c.there, "mine")
		}
		before := contentsOf(t, folder)
		if _, err := gateway.Init(t.Context(), site, c.setup); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
		if after := contentsOf(t, folder); !maps.Equal(before, after) {
			t.Errorf("%s: left %v", cause, slices.Collect(maps.Keys(after)))
		}
	}

	// The prefecture's directory is copied, or used where it lies.
	created := must(gateway.Init(t.Context(), t.TempDir(), gateway.Setup{Hospital: true, Directory: list, Name: "高崎記念病院"}))
	if !bytes.Equal(must(os.ReadFile(created.Directory)), configs.ExampleDirectory()) || !bytes.Contains(must(os.ReadFile(created.Settings)), []byte("node: takasaki\n")) {
		t.Error(created)
	}
	must(gateway.Init(t.Context(), elsewhere, gateway.Setup{Directory: write(t, elsewhere, "directory.csv", string(configs.ExampleDirectory())), Node: "hq"}))
}

func writeExampleSecrets(t *testing.T, folder string) {
	writeCertificate(t, folder)
	for _, name := range []string{"mail-password", "broker-password", "oauth-secret", "oauth-refresh-token"} {
		write(t, folder, name, "fictional")
	}
	write(t, folder, "webhook-secret", "whsec_"+strings.Repeat("AAAA", 11))
}

func TestWhatInitCommentsOutIsValid(t *testing.T) {
	for _, hospital := range []bool{false, true} {
		folder := t.TempDir()
		created := must(gateway.Init(t.Context(), folder, gateway.Setup{Hospital: hospital}))
		writeExampleSecrets(t, folder)
		settings := regexp.MustCompile(`(?m)^#`).ReplaceAllString(string(must(os.ReadFile(created.Settings))), "")
		if _, err := must(gateway.Load(write(t, folder, "denrei.yaml", settings))).Check(); err != nil || strings.Count(settings, "\n    type: ") != 8 {
			t.Error(err, settings)
		}
	}
}

func TestEveryExampleChannelIsValid(t *testing.T) {
	indented := func(name string) string {
		return regexp.MustCompile(`(?m)^`).ReplaceAllString(string(configs.ExampleChannel(name)), "  ") + "\n"
	}
	types := map[string]bool{}
	for _, path := range must(filepath.Glob("../configs/examples/channels/*.yaml")) {
		name := strings.TrimSuffix(filepath.Base(path), ".yaml")
		settings := indented(name)
		types[regexp.MustCompile(`type: (\w+)`).FindStringSubmatch(settings)[1]] = true
		if strings.Contains(settings, "via: mail") {
			settings += indented("email-server")
		}
		d := newDaemon(t, "minato", "", "channels:\n"+settings)
		writeExampleSecrets(t, d.folder)
		if _, err := d.Check(); err != nil {
			t.Error(name, err)
		}
	}
	if got := slices.Sorted(maps.Keys(types)); !slices.Equal(got, []string{"email", "fax", "mqtt", "radio", "satellite", "webhook"}) {
		t.Error(got)
	}
}
