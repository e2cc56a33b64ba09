# 衛星 IP 端末から本部につなぐ / Connects to headquarters from behind a satellite IP terminal
dish:
  type: satellite
  mode: ip
  connect: gateway.pref.example:7447
  daily: {bytes: 5MB}
