# 同じ端末のメールサーバーと受け渡す / A mail server on the same machine
mail:
  type: email
  address: gateway@pref.example
  listen: 127.0.0.1:2525
  relay: smtp://127.0.0.1:25
