# オペレーションモードの ES920LR / An ES920LR in its operation mode
es920:
  type: radio
  framing: es920
  port: /dev/ttyUSB0
  format: binary
