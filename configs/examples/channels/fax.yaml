# メールを FAX にする複合機やサービスで送る。受信は設定不要 / Sends through a mail-to-fax service; receiving needs no channel
fax:
  type: fax
  via: mail
  to: "{number}@fax.example"
  format: pdf
