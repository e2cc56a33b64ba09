//go:build interop && linux

package faults

import (
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

var powerCuts = flag.Int("cuts", 0, "how many power cuts to make; they need a loop device, which many containers lack")

// cutPower stops an ext4 file system at once. What has not been synced never reaches its disk.
func cutPower(t *testing.T, mounted string) {
	const shutDown, withoutFlushing = 0x8004587d, 2 // EXT4_IOC_SHUTDOWN, EXT4_GOING_FLAGS_NOLOGFLUSH
	folder := must(os.Open(mounted))
	check(t, errors.Join(unix.IoctlSetPointerInt(int(folder.Fd()), shutDown, withoutFlushing), folder.Close()))
}

// A killed process leaves its writes in the kernel's cache, so only this shows a sync that is missing or too early.
func TestInteropPowerCuts(t *testing.T) {
	if *powerCuts == 0 {
		t.Skip("it runs with -cuts")
	}
	g := newGateway(t, newPostOffice(t), "higashi", settings{rest: noRateLimit})
	image, data := g.path("disk"), g.path("data")
	system := func(command ...string) {
		if out, err := exec.CommandContext(t.Context(), command[0], command[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v: %s", command[0], err, out)
		}
	}
	check(t, os.Mkdir(data, 0o700))
	system("mkfs.ext4", "-q", image, "2G")
	system("mount", "-o", "loop", image, data)
	t.Cleanup(func() { check(t, syscall.Unmount(data, syscall.MNT_DETACH)) })

	var mu sync.Mutex
	var confirmed []string
	dice := rand.New(rand.NewPCG(1, 2))
	for range *powerCuts {
		g.start()
		var senders sync.WaitGroup
		for range 12 {
			senders.Go(func() {
				for mark := newMark(); g.mail(minato, written(minato, "連絡", mark)) == 250; mark = newMark() {
					mu.Lock()
					confirmed = append(confirmed, mark)
					mu.Unlock()
				}
			})
		}
		time.Sleep(time.Duration(dice.Int64N(int64(500 * time.Millisecond))))
		cutPower(t, data)
		g.kill()
		senders.Wait()
		check(t, syscall.Unmount(data, 0))
		system("mount", "-o", "loop", image, data)
	}
	held, wrong := g.start().byMark(), 0
	for _, mark := range confirmed {
		if len(held[mark]) != 1 {
			wrong++
		}
	}
	if wrong > 0 || len(confirmed) == 0 {
		t.Errorf("%d of %d confirmed mails are lost or doubled", wrong, len(confirmed))
	}
	g.run("verify")
	g.kill()
	t.Logf("%d cuts; %d mails confirmed", *powerCuts, len(confirmed))
}
