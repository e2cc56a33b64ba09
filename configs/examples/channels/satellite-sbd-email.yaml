# 本部で SBD をメールで受ける / SBD at headquarters, by mail
sbd-mail:
  type: satellite
  mode: sbd-email
  via: mail
