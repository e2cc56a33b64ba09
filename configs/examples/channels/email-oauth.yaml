# パスワードの代わりに OAuth を求める事業者 / A provider that wants OAuth instead of a password
cloud:
  type: email
  address: saigai@cloud.example
  relay:
    url: smtps://smtp.cloud.example
    username: saigai@cloud.example
    oauth: &login
      token_url: https://login.cloud.example/token
      client_id: denrei
      client_secret: {file: oauth-secret}
      refresh_token: {file: oauth-refresh-token}
  imap:
    url: imaps://imap.cloud.example
    username: saigai@cloud.example
    oauth: *login
