//go:build linux || windows

package port

import (
	"strings"

	"go.bug.st/serial/enumerator"
)

func enumerate() ([]Device, error) {
	found, err := enumerator.GetDetailedPortsList()
	devices := make([]Device, len(found))
	for i, d := range found {
		if devices[i] = (Device{Path: d.Name, Product: strings.TrimSpace(d.Manufacturer + " " + d.Product)}); d.IsUSB {
			devices[i].usb = strings.ToLower("usb:"+d.VID+":"+d.PID+":") + d.SerialNumber
		}
	}
	return devices, err
}
