# メール事業者の送信サーバーと受信箱を使う / A provider's relay and mailbox
provider:
  type: email
  address: saigai@provider.example
  relay:
    url: smtp+starttls://smtp.provider.example:587
    username: saigai@provider.example
    password: {file: mail-password}
  imap:
    url: imaps://imap.provider.example
    username: saigai@provider.example
    password: {file: mail-password}
