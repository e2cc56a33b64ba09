# KISS の TNC か Direwolf。port の候補は denrei ports / A KISS TNC or Direwolf; denrei ports lists the devices
vhf:
  type: radio
  framing: kiss
  port: /dev/serial/by-id/usb-example-if00-port0  # COM3, usb:0403:6001, tcp://127.0.0.1:8001
  bitrate: 1200
