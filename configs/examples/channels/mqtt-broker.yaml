# 他のゲートウェイがつなぐブローカーを内蔵する / A built-in broker for other gateways
hub:
  type: mqtt
  broker:
    listen: 0.0.0.0:8883
    tls: {cert: cert.pem, key: key.pem}
    users:  # 名簿の機関ID ごと / by directory id
      minato: {file: broker-password}
