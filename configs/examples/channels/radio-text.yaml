# 人が無線端末で打つ報告を受ける / Takes reports that a person types at a radio terminal
terminal:
  type: radio
  framing: text
  port: /dev/ttyUSB1
  charset: shift_jis
