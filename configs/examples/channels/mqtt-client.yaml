# 本部のブローカーにつなぐ / Connects to headquarters' broker
broker:
  type: mqtt
  url: tls://broker.pref.example:8883
  username: minato
  password: {file: broker-password}
