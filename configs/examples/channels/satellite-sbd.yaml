# 現地のイリジウム SBD モデム / An Iridium SBD modem in the field
sbd:
  type: satellite
  mode: sbd
  port: /dev/ttyUSB2
  daily: {messages: 200}
