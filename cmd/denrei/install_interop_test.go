//go:build interop && linux

package main

import (
	"bytes"
	"debug/buildinfo"
	"encoding/json"
	"errors"
	"net/smtp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"denrei/channels/channeltest"
	"denrei/cmd/denrei/internal/client"
	"denrei/routing"
)

func output(t *testing.T, c *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	c.Stderr = &stderr
	stdout, err := c.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", c, err, stdout, &stderr)
	}
	return string(stdout)
}

// inFolder runs a command line, which may start with NAME=VALUE.
func inFolder(t *testing.T, folder string, line ...string) string {
	t.Helper()
	c := exec.CommandContext(t.Context(), "env", line...)
	c.Dir = folder
	return output(t, c)
}

// installation runs an installed denrei.
type installation struct {
	*testing.T
	command  func(args ...string) *exec.Cmd
	mailPort string
}

func (i *installation) run(args ...string) string { return output(i.T, i.command(args...)) }

func (i *installation) initialize(args ...string) {
	i.mailPort = channeltest.FreeAddress(i)
	i.run(append(args, "--listen", channeltest.FreeAddress(i), "--mail-listen", i.mailPort)...)
}

func (i *installation) serve(args ...string) (stop func()) {
	daemon := i.command(args...)
	if err := daemon.Start(); err != nil {
		i.Fatal(err)
	}
	channeltest.Eventually(i, "it serves", func() bool { return i.command("status").Run() == nil })
	return func() {
		if _ = daemon.Process.Signal(syscall.SIGTERM); daemon.Wait() != nil {
			i.Error("it did not stop cleanly:", daemon.ProcessState)
		}
	}
}

func (i *installation) onlyMessage() client.Message {
	var page client.Page
	if err := json.Unmarshal([]byte(i.run("inbox", "--json")), &page); err != nil || len(page.Messages) != 1 {
		i.Fatal(page, err)
	}
	return page.Messages[0]
}

// takeAReport has a hospital mail a report, which is read, routed and acknowledged.
func (i *installation) takeAReport() {
	const report = "From: er@chuo.example\r\nTo: gateway@pref.example\r\nSubject: report\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n共通様式1\r\n電気の通常の供給: 無\r\n"
	server := must(smtp.Dial(i.mailPort))
	if server.Mail("er@chuo.example") != nil || server.Rcpt("gateway@pref.example") != nil {
		i.Fatal("the mail was refused")
	}
	data := must(server.Data())
	must(data.Write([]byte(report)))
	if err := errors.Join(data.Close(), server.Quit()); err != nil {
		i.Fatal(err, i.run("status"))
	}
	m := i.onlyMessage()
	if shown := i.run("inbox", m.ID); !strings.Contains(shown, "★ 電気の通常の供給: 無") || !strings.Contains(shown, "To: hq") {
		i.Error(shown)
	}
	if i.run("ack", m.ID); i.onlyMessage().State != routing.Acknowledged {
		i.Error(i.onlyMessage())
	}
}

func TestInteropInstallFromGit(t *testing.T) {
	home := t.TempDir()
	inFolder(t, home, "git", "clone", "--quiet", "file://"+must(filepath.Abs("../..")), "denrei")
	inFolder(t, home+"/denrei", "GOBIN="+home+"/bin", "CGO_ENABLED=0", "go", "install", "-trimpath", "-buildvcs=true", "./cmd/denrei")
	commit := inFolder(t, home+"/denrei", "git", "rev-parse", "HEAD")[:12]
	if err := os.RemoveAll(home + "/denrei"); err != nil {
		t.Fatal(err)
	}
	i := &installation{T: t, command: func(args ...string) *exec.Cmd {
		c := exec.CommandContext(t.Context(), home+"/bin/denrei", args...)
		c.Dir, c.Env = home, []string{"HOME=" + home}
		return c
	}}
	if said := i.run("--version"); !strings.Contains(said, commit) && !regexp.MustCompile(`^denrei [\d.]+ `).MatchString(said) {
		t.Error("neither a tag nor the commit:", said)
	}
	i.initialize("init")
	defer i.serve("serve")()
	i.takeAReport()
	if i.run("kit", "--all", "--forms", "kochi/1", "--output", "kits"); len(must(filepath.Glob(home+"/kits/*.pdf"))) != 4 {
		t.Error("not one kit for each facility")
	}
}

// It needs root. The package goes into a root folder of its own, which has no C library and no zone files.
func TestInteropInstallFromTheDeb(t *testing.T) {
	dist, root := t.TempDir(), t.TempDir()
	inFolder(t, "../..", "OUT="+dist, "VERSION=1.2.0-rc1", "DPKG_DEB_COMPRESSOR_TYPE=none", "packaging/release", "linux-"+runtime.GOARCH)
	if checked := inFolder(t, dist, "sha256sum", "--check", "SHA256SUMS"); strings.Count(checked, ": OK") != 2 {
		t.Error(checked)
	}
	deb := must(filepath.Glob(dist + "/*.deb"))[0]
	if fields := inFolder(t, dist, "dpkg-deb", "--field", deb); !strings.Contains(fields, "Version: 1.2.0~rc1\n") || !regexp.MustCompile(`Depends: .*fonts-ipaexfont-gothic`).MatchString(fields) {
		t.Error(fields)
	}
	inFolder(t, root, "sh", "-c", "chmod 755 . && mkdir -m 1777 tmp && mkdir -p etc var/lib/dpkg && echo root:x:0:0::/:/bin/sh >etc/passwd && printf 'root:x:0:\\ndialout:x:20:\\n' >etc/group")
	dpkg := func(args ...string) string {
		return inFolder(t, root, append([]string{"dpkg", "--root=" + root, "--log=" + dist + "/dpkg.log", "--force-script-chrootless", "--force-depends"}, args...)...)
	}
	file := func(path string) string { return string(must(os.ReadFile(root + path))) }
	enabled := func() bool {
		_, err := os.Lstat(root + "/etc/systemd/system/multi-user.target.wants/denrei.service")
		return err == nil
	}
	advice := regexp.MustCompile(`sudo -u denrei denrei (.*)`).FindStringSubmatch(dpkg("--install", deb))
	account := regexp.MustCompile(`(?m)^denrei:x:(\d+):(\d+):`).FindStringSubmatch(file("/etc/passwd"))
	if advice == nil || account == nil || !enabled() || !strings.Contains(file("/etc/group"), "dialout:x:20:denrei") {
		t.Fatal(advice, account, enabled(), file("/etc/group"))
	}
	checkUnit(t, root)
	checkNotices(t, root+"/usr/bin/denrei", file("/usr/share/doc/denrei/copyright"))

	i := &installation{T: t, command: func(args ...string) *exec.Cmd {
		c := exec.CommandContext(t.Context(), "/bin/sh", args...) // the real path is not there until after the chroot
		user := &syscall.Credential{Uid: uint32(must(strconv.Atoi(account[1]))), Gid: uint32(must(strconv.Atoi(account[2])))}
		c.Path, c.Dir, c.Env, c.SysProcAttr = "/usr/bin/denrei", "/", []string{"TZ=Asia/Tokyo"}, &syscall.SysProcAttr{Chroot: root, Credential: user}
		return c
	}}
	if said := i.run("--version"); !strings.HasPrefix(said, "denrei 1.2.0-rc1 linux/") {
		t.Error(said)
	}
	i.initialize(strings.Fields(advice[1])...)
	start := strings.Fields(regexp.MustCompile(`ExecStart=/usr/bin/denrei (.*)`).FindStringSubmatch(file("/lib/systemd/system/denrei.service"))[1])
	stop := i.serve(start...)
	i.takeAReport()
	stop()
	if log, _ := i.command("service", "run", "--config", "/missing", "--log", "/var/lib/denrei/log").CombinedOutput(); !strings.Contains(file("/var/lib/denrei/log"), `+09:00"`) {
		t.Errorf("the time zone is not built in: %s%s", log, file("/var/lib/denrei/log"))
	}

	for _, removal := range []string{"--remove", "--purge"} {
		if dpkg(removal, "denrei"); enabled() {
			t.Error("it is still enabled after", removal)
		}
		if dpkg("--install", deb); !enabled() {
			t.Error("it is not enabled again after", removal)
		}
	}
	defer i.serve(start...)()
	if m := i.onlyMessage(); m.State != routing.Acknowledged {
		t.Error("the record did not outlast the package:", m)
	}
}

func checkUnit(t *testing.T, root string) {
	// Verifying needs the standard targets beside the unit.
	inFolder(t, root, "sh", "-c", "cp -Rn /lib/systemd/system/*.target lib/systemd/system/")
	verify := exec.CommandContext(t.Context(), "systemd-analyze", "verify", "--root="+root, "--man=no", "denrei.service")
	if complaints, err := verify.CombinedOutput(); err != nil || bytes.Contains(complaints, []byte("denrei")) {
		t.Errorf("%v: %s", err, complaints)
	}
	// The threshold is ten times the exposure, on a scale to 10.
	inFolder(t, root, "systemd-analyze", "security", "--offline=true", "--threshold=21", root+"/lib/systemd/system/denrei.service")
}

func checkNotices(t *testing.T, program, notices string) {
	wanted := []string{"The PDFium Authors", "The FreeType Project", "Independent JPEG Group", "LICENSE-SQLITE", "Bigelow & Holmes", "The Go Authors"}
	for _, module := range must(buildinfo.ReadFile(program)).Deps {
		wanted = append(wanted, "\n"+module.Path+" "+module.Version+"\n")
	}
	for _, words := range wanted {
		if !strings.Contains(notices, words) {
			t.Errorf("the notices lack %q", words)
		}
	}
}
