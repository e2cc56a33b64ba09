# 衛星 IP 端末からの接続を本部で受ける / Takes connections from satellite IP terminals
dishes:
  type: satellite
  mode: ip
  listen: 0.0.0.0:7447
