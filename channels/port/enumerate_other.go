//go:build !linux && !windows

package port

import "go.bug.st/serial"

// enumerate gives no USB details, which need cgo on macOS. Its paths hold the serial number anyway.
func enumerate() ([]Device, error) {
	paths, err := serial.GetPortsList()
	devices := make([]Device, len(paths))
	for i, path := range paths {
		devices[i].Path = path
	}
	return devices, err
}
