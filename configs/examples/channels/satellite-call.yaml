# 衛星電話のデータ通信 / Data calls on a satellite phone
phone:
  type: satellite
  mode: call
  port: /dev/ttyACM0
  init: ["AT+CBST=71,0,1"]
  daily: {minutes: 30}
