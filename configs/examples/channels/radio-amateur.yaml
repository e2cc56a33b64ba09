# アマチュア無線。暗号化せず、個人情報は送らない / An amateur band: nothing encrypted, nothing personal
ham:
  type: radio
  framing: kiss
  port: tcp://127.0.0.1:8001
  amateur: true
  callsign: N0CALL
