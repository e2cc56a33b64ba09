# 透過モードの 920 MHz モジュール / A transparent 920 MHz module
lora:
  type: radio
  framing: raw
  port: /dev/ttyUSB0
  bitrate: 1758
  duty: arib
