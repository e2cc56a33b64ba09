package port

import (
	"path/filepath"
	"slices"
	"strings"

	"denrei/codecs/message"
)

// Device is a serial device of this machine.
type Device struct {
	Path string `json:"path"`
	// Stable lists names that survive replugging, the surest first.
	Stable  []string `json:"stable"`
	Product string   `json:"product"`

	usb string // usb:VID:PID:SERIAL
}

// List returns the serial devices that are plugged in.
func List() ([]Device, error) {
	devices, err := enumerate()
	for i := range devices {
		d := &devices[i]
		d.Stable = linksTo(d.Path, "/dev/serial/by-id")
		if d.usb != "" {
			d.Stable = append(d.Stable, strings.TrimSuffix(d.usb, ":"))
		}
		d.Stable = append(d.Stable, linksTo(d.Path, "/dev/serial/by-path")...)
	}
	slices.SortFunc(devices, func(a, b Device) int { return strings.Compare(a.Path, b.Path) })
	return devices, err
}

func linksTo(path, folder string) []string {
	links, _ := filepath.Glob(filepath.Join(folder, "*")) // the pattern is valid
	return slices.DeleteFunc(append([]string{}, links...), func(link string) bool {
		target, err := filepath.EvalSymlinks(link)
		return err != nil || target != path
	})
}

// resolve turns a usb: name into the path that the device has now.
func resolve(name string) (string, error) {
	if !strings.HasPrefix(strings.ToLower(name), "usb:") {
		return name, nil
	}
	devices, err := enumerate()
	if err != nil {
		return "", err
	}
	return pick(name, devices)
}

func pick(name string, devices []Device) (string, error) {
	devices = slices.DeleteFunc(devices, func(d Device) bool {
		return !strings.HasPrefix(strings.ToLower(d.usb)+":", strings.ToLower(name)+":")
	})
	switch len(devices) {
	case 0:
		return "", unplugged(name)
	case 1:
		return devices[0].Path, nil
	}
	return "", message.Phrasef("%s に当たる機器が複数あります。denrei ports の別の名前を使ってください", "several devices fit %s; use another name from denrei ports", name)
}
