# 他のシステムにイベントを知らせる / Tells another system of each event
ops:
  type: webhook
  url: https://ops.pref.example/denrei
  secret: {file: webhook-secret}
