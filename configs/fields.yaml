# Fields that regions share. A form's field with no `type` inherits from the one here with its id,
# and a table's column from that table's column here.
# The wire numbers of options and columns are part of the wire format: never change or reuse one.
# A word in the dictionary form (来ている, 使える, 停止する, 十分だ) is read in every form and may be
# denied. Any other word is never denied: 枯渇していない does not say that there is enough.

# Any form.
- {id: note, type: text, label: {ja: 備考, en: Remarks}, also: [その他, 特記事項, 特記, 補足, コメント, その他特記事項, 備考欄]}
- {id: contact, type: text, label: {ja: 担当, en: Contact}, also: [担当者, 担当者名, 報告者, 記入者, 記載者, 発信者, 担当者氏名, 報告者名]}
- {id: phone, type: text, label: {ja: 電話番号, en: Telephone}, also: [電話, TEL, 連絡先, 連絡先電話番号]}
- {id: fax, type: text, label: {ja: FAX番号, en: Fax}, also: [FAX]}
- {id: email, type: text, label: {ja: メールアドレス, en: Email}, also: [メール, E-mail, Email]}
- {id: serial_number, type: text, label: {ja: 整理番号, en: Sender's number}, also: [整理No]}
- {id: address, type: text, label: {ja: 住所, en: Address}, also: [所在地]}
- {id: message, type: text, label: {ja: 連絡事項, en: Message}, also: [連絡内容]}

# The first status report: the items of EMIS 緊急時入力.
- id: ward_collapse_risk
  type: flag
  label: {ja: 入院病棟の倒壊、または倒壊の恐れ, en: Ward collapsed or at risk}
  subject: [入院病棟, 病棟, 建物]
  parts: [東病棟, 西病棟, 南病棟, 北病棟, 旧病棟, 新病棟]
  also: [入院病棟の倒壊の恐れ, 入院病棟の倒壊, 病棟の倒壊, 病棟倒壊, 建物の倒壊, 建物倒壊, 倒壊の恐れ, 倒壊, 入院病棟の倒壊・倒壊の恐れ, 入院病棟倒壊, 病棟の倒壊の恐れ, 病棟倒壊の恐れ, 建物の倒壊の恐れ, 建物倒壊の恐れ, 倒壊の危険, 倒壊の危険性, 建物の倒壊の危険, 倒壊または倒壊の恐れ, 倒壊・倒壊の恐れ, 倒壊恐れ, 倒壊リスク, 倒壊の可能性, 倒壊の心配, 建物の倒壊の可能性, 病棟の倒壊の危険, とうかい]
  "yes": [有, 恐れあり, 恐れ有, 倒壊する, 倒壊の恐れあり, 倒壊のおそれあり, 倒壊の危険あり, おそれあり, 全壊, 半壊, 一部倒壊, 一部が倒壊, 傾いている, 倒壊の可能性あり]
  "no": [無, 恐れなし, 恐れ無, 倒壊の恐れなし, 倒壊のおそれなし, 倒壊の危険なし, おそれなし, 被害なし, "被害:なし", "被害:無し", "被害:無", 等の被害なし, 損傷なし, 損壊なし, 異常なし, 問題なし, 正常, 無事, 大丈夫, 倒壊の心配なし, 大きな被害なし, 大きな損傷なし, 目立った被害なし]
  trouble: true
# The forms count running on a substitute source as 無.
- id: power_supplied
  type: flag
  aspect: power
  label: {ja: 電気の通常の供給, en: Mains power supplied}
  substitutes: [自家発電, 自家発, 自家発電機, 自家発電装置, 非常用電源, 非常電源, 非常用発電, 非常用発電機, 非常用自家発電, 発電機, バッテリー, 電源車]
  also: [電気の供給, 電力の供給, 電気供給, 電力供給, 電気, 電力, 電気の通常供給, 電気通常供給, 電力の通常の供給, 電源, 商用電源, 通電]
  opposite: [停電, ていでん]
  "yes": [有, 正常, 通常, 通常どおり, 通常通り, 通電, 停電なし, 問題なし, 異常なし, 通電する, 復電する, 来ている, きている, 通っている, 供給されている, 供給あり, 通常供給あり, 通常の供給あり, 通常供給, 戻りました, 戻っている, 商用電源, 商用, ついている, 供給中]
  "no": [無, 停電, 停電中, 停止する, ストップする, 止まっている, とまっている, 止まりました, 止まったまま, 通常の供給なし, 落ちている, 落ちました, 途絶, 供給停止, 供給なし, 全館停電, 通常供給なし, つきません, つかない, 遮断, 喪失]
  trouble: false
- id: water_supplied
  type: flag
  aspect: water
  label: {ja: 水の通常の供給, en: Mains water supplied}
  substitutes: [貯水, 貯水槽, 貯水槽の水, 貯水タンク, 受水槽, 受水槽の水, 高架水槽, 備蓄水, 給水車, 応急給水, 井戸, 井戸水]
  also: [水の供給, 水道の供給, 水道, 水, 水の通常供給, 水道の通常の供給, 水道の通常供給, 上水道, 上水, 水道水]
  opposite: [断水, だんすい]
  "yes": [有, 正常, 通常, 通常どおり, 通常通り, 断水なし, 問題なし, 異常なし, 出る, でる, 出ている, 通水する, 供給されている, 供給あり, 通常供給あり, 通常の供給あり, 通常供給, 戻りました, 戻っている, 供給中]
  "no": [無, 断水, 断水中, 停止する, ストップする, 止まっている, とまっている, 止まりました, 止まったまま, 通常の供給なし, 途絶, 供給停止, 供給なし, 全館断水, 通常供給なし]
  trouble: false
- id: medical_gas_short
  type: flag
  aspect: gas
  label: {ja: 医療ガスの不足, en: Short of medical gas}
  # ガス alone may be town gas, which is never 不足 or 充足.
  also: [ガス不足, ガスの不足, "ガス:不足"]
  opposite: [ガス充足, "ガス:充足"]
  subject: [医療ガス, 医療用ガス, 医療酸素, 酸素, 酸素ボンベ, 医ガス]
  "yes": &short [不足, 枯渇, 不足気味, 不足ぎみ, やや不足, 一部不足, 欠乏, 底をつきました, 底をついている, 不十分, 逼迫, ひっ迫, 在庫なし, 在庫切れ, 在庫不足, 切れました, なくなりました, ふそく, 残りわずか, 残り僅か, 残少, 残量わずか, 在庫わずか, 在庫僅少]
  "no": &enough [充足, 足りている, 問題なし, 十分だ, 充分だ, 充足する, 足りる, たりる, たりている, 確保できている, 確保されている, 確保している, 十分います, 十分にいます, 余裕あり, 確保済, 間に合っている, 在庫十分, 在庫あり, じゅうそく]
  trouble: true
- id: supplies_short
  type: flag
  aspect: drugs
  label: {ja: 医薬品・衛生資機材の不足, en: Short of drugs or supplies}
  also: [医薬品・衛生資器材の不足, 医薬品の不足, 医薬品・衛生材料の不足]
  subject: [医薬品・衛生資機材, 医薬品・衛生資器材, 医薬品, 医薬品等, 医薬品類, 医薬品・衛生材料, 医薬品・資機材, 医薬品・資器材, 衛生資機材, 衛生資器材, 衛生材料, 資機材, 資器材, 薬品, 薬剤, 薬]
  parts: [包帯, ガーゼ, 輸液, 点滴, 消毒液, 消毒薬, 抗生剤, 抗菌薬, 鎮痛剤, 鎮痛薬, 麻酔薬, インスリン, 注射器, シリンジ, 縫合糸, 生理食塩水]
  "yes": *short
  "no": *enough
  trouble: true
- id: patient_surge
  type: flag
  label: {ja: 多数患者の受診, en: Many patients arriving}
  subject: [患者, 患者さん, 傷病者, 負傷者, けが人, 受診者, 患者の受診, 受診]
  also: [多数患者受診, 多数の患者の受診, 多数患者, 多数患者の来院, 多数の患者が来院, 多数の患者が受診, 多数患者が来院, 多数患者が受診, 多数患者来院, 多数の患者, 多数傷病者, 多数傷病者の受診, 多数の傷病者, 多数の負傷者, 多数受診, 患者の殺到, 患者殺到]
  "yes": [有, 多数だ, 殺到する, 押し寄せている, 多数来院する, 多数受診する, 多数来ている, 多数搬送されている, 大勢来ている, 次々と来院する, 次々に来院する, 来院多数, 受診多数, 多い, 多いです, あふれている]
  "no": [無, 多くない, 多くありません, 多くはありません]
  trouble: true
- id: staff_short
  type: flag
  label: {ja: 職員の不足, en: Short of staff}
  also: [看護師不足, 医師不足, 看護師が不足, 医師が不足]
  subject: [職員, スタッフ, 人員, 人手, マンパワー]
  parts: [医師, 医者, 看護師, ナース, 薬剤師, 技師, 事務員, 外科医, 助産師]
  "yes": *short
  "no": *enough
  trouble: true

# The detailed status report: the items of EMIS 詳細入力.
- {id: emergency_room_collapse_risk, type: flag, group: &collapse [施設の倒壊、または倒壊の恐れ, 倒壊の恐れ, 倒壊], label: {ja: 救急外来, en: Emergency room collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
- {id: outpatient_collapse_risk, type: flag, group: *collapse, label: {ja: 一般外来, en: Outpatient wing collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
- {id: theatre_collapse_risk, type: flag, group: *collapse, label: {ja: 手術室, en: Theatre collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
- {id: other_damage, type: text, group: *collapse, label: {ja: その他の施設, en: Other damage}}
- id: power
  type: choice
  aspect: power
  label: {ja: 電気の使用状況, en: Power}
  causes: [停電]
  also: [電気, 電力, 電源, 電気の供給]
  options:
    - {id: outage, wire: 1, label: {ja: 停電中, en: out}, also: [停電], trouble: true, hours: 0}
    - {id: generator, wire: 2, label: {ja: 発電機使用中, en: on a generator}, also: [発電機, 自家発電, 自家発, 自家発電機, 非常用発電機, 非常用電源, 非常電源], trouble: true}
    - {id: normal, wire: 3, label: {ja: 正常, en: normal}}
- id: power_remaining
  type: choice
  aspect: power
  group: [電気の使用状況, 電気]
  label: {ja: 残り, en: Power left}
  also: [残, 残量, あと, 燃料, 燃料残, 燃料残り, 燃料残量, 燃料の残り, 燃料は残り, 燃料はあと, 残り時間]
  options: &remaining
    - {id: half_day, wire: 1, label: {ja: 半日, en: half a day}, trouble: true, hours: 12, also: [半日分]}
    - {id: one_day, wire: 2, label: {ja: 1日, en: one day}, also: [一日], trouble: true, hours: 24}
    - {id: two_days_or_more, wire: 3, label: {ja: 2日以上, en: two days or more}, also: [二日以上, 2日], hours: 48}
- id: water
  type: choice
  aspect: water
  label: {ja: 水道の使用状況, en: Water}
  causes: [断水]
  also: [水道, 水, 上水道]
  options:
    - {id: exhausted, wire: 1, label: {ja: 枯渇, en: exhausted}, trouble: true, hours: 0}
    - {id: stored, wire: 2, label: {ja: 貯水・給水対応中, en: stored or trucked}, also: [貯水, 給水, 貯水槽, 受水槽, 給水車, 貯水タンク, 貯水・給水], trouble: true}
    - {id: well, wire: 3, label: {ja: 井戸使用中, en: from a well}, also: [井戸, 井戸水]}
    - {id: normal, wire: 4, label: {ja: 正常, en: normal}}
- {id: water_remaining, type: choice, aspect: water, group: [水道の使用状況, 水道], label: {ja: 残り, en: Water left}, options: *remaining, also: [残, 残量, あと, 残り時間]}
- id: medical_gas
  type: choice
  aspect: gas
  label: {ja: 医療ガスの使用状況, en: Medical gas}
  also: [医療ガス, 医療用ガス]
  options:
    - {id: exhausted, wire: 1, label: {ja: 枯渇, en: exhausted}, trouble: true, hours: 0}
    - {id: no_supply_expected, wire: 2, label: {ja: 供給の見込無し, en: no supply expected}, also: [供給の見込み無し, 供給の見込みなし, 供給の見込なし, 供給の見込無, 見込みなし, 見込なし, 見込み無し, 見込無し, 供給見込みなし, 供給見込なし, 供給見込み無し, 供給見込無し, 供給見込無], trouble: true}
    - {id: supply_expected, wire: 3, label: {ja: 供給の見込有り, en: supply expected}, also: [供給の見込み有り, 供給の見込みあり, 供給の見込あり, 供給の見込有, 見込みあり, 見込あり, 見込み有り, 見込有り, 供給見込みあり, 供給見込あり, 供給見込み有り, 供給見込有り, 供給見込有]}
- {id: medical_gas_remaining, type: choice, aspect: gas, group: [医療ガスの使用状況, 医療ガス], label: {ja: 残り, en: Medical gas left}, options: *remaining, also: [残, 残量, あと, 残り時間]}
- {id: gas_pipes_damaged, type: flag, label: {ja: 配管破損の有無, en: Gas pipes damaged}, also: [配管破損, 配管の破損, 配管損傷, 配管の損傷, ガス配管破損, ガス配管の破損, 医療ガス配管破損, 医療ガス配管の破損], "yes": [有, 破損する], "no": [無, 損傷なし, 異常なし, 問題なし, 正常], trouble: true, subject: [配管]}
- id: food
  type: choice
  aspect: food
  label: {ja: 食糧の使用状況, en: Food}
  also: [食料の使用状況, 食糧, 食料, 食事]
  options: &stock
    - {id: exhausted, wire: 1, label: {ja: 枯渇, en: exhausted}, trouble: true, hours: 0}
    - {id: stockpile, wire: 2, label: {ja: 備蓄で対応中, en: from the stockpile}, also: [備蓄, 備蓄食, 非常食, 備蓄品], trouble: true}
    - {id: normal, wire: 3, label: {ja: 通常の供給, en: normal}, also: [正常, 通常, 通常供給]}
- {id: food_remaining, type: choice, aspect: food, group: [食糧の使用状況, 食料の使用状況, 食糧, 食料], label: {ja: 残り, en: Food left}, options: *remaining, also: [残, 残量, あと, 残り時間]}
- {id: drugs, type: choice, aspect: drugs, label: {ja: 医薬品の使用状況, en: Drugs}, also: [医薬品, 薬品, 薬剤], options: *stock}
- {id: drugs_remaining, type: choice, aspect: drugs, group: [医薬品の使用状況, 医薬品], label: {ja: 残り, en: Drugs left}, options: *remaining, also: [残, 残量, あと, 残り時間]}
- {id: drugs_lacking, type: text, label: {ja: 不足している医薬品, en: Drugs that are short}, also: [不足医薬品, 不足薬品, 不足している薬]}
- {id: surgery_possible, type: flag, label: {ja: 手術可否, en: Surgery possible}, also: [手術の可否], subject: [手術, オペ], "yes": &can [可, 可能], "no": &cannot [不可, 不可能, 不能], trouble: false}
- {id: dialysis_possible, type: flag, label: {ja: 人工透析可否, en: Dialysis possible}, also: [人工透析の可否, 透析可否, 透析の可否], subject: [人工透析, 透析, 血液透析], "yes": *can, "no": *cannot, trouble: false}
- {id: beds_in_service, type: count, label: {ja: 実働病床数, en: Beds in service}, also: [稼働病床数, 実働病床, 稼働病床, 実稼働病床, 実動病床, 使用可能病床], unit: 床}
- {id: received_red, type: count, group: &received [発災後受け入れた患者数, 受け入れた患者数, 発災後の受入患者数, 発災後受入患者数, 発災後に受け入れた患者, 発災後受け入れた患者, 受け入れた患者, 発災後受入, 発災後の受け入れ, 受入患者, 受け入れ患者, 受入済, 受入済み, 受け入れ済, 受け入れ済み, 受け入れました], label: {ja: 重症(赤), en: "Received, severe"}, also: &red [重症, 赤, 重症者, 重症患者, 赤タグ, 赤(重症), 重症度別患者数重症(赤)], unit: 人}
- {id: received_yellow, type: count, group: *received, label: {ja: 中等症(黄), en: "Received, moderate"}, also: &yellow [中等症, 黄, 中等症者, 中等症患者, 中等, 黄色, 黄タグ, 黄(中等症)], unit: 人}
- {id: inpatients_red, type: count, group: &inpatients [在院患者数, 在院患者, 在院, 入院患者, 入院中], label: {ja: 重症(赤), en: "In hospital, severe"}, also: *red, unit: 人}
- {id: inpatients_yellow, type: count, group: *inpatients, label: {ja: 中等症(黄), en: "In hospital, moderate"}, also: *yellow, unit: 人}
- {id: transfer_red, type: count, group: &transfer [今後、転院が必要な患者数, 転院が必要な患者数, 転院が必要な患者, 転院が必要, 転院必要, 転院必要患者, 要転院, 要転院患者, 転院希望, 転送が必要な患者, 要転送], label: {ja: 重症(赤), en: "To transfer, severe"}, also: *red, unit: 人}
- {id: transfer_yellow, type: count, group: *transfer, label: {ja: 中等症(黄), en: "To transfer, moderate"}, also: *yellow, unit: 人}
- {id: transfer_ventilated, type: count, group: *transfer, label: {ja: 人工呼吸, en: "To transfer, ventilated"}, unit: 人, also: [人工呼吸器]}
- {id: transfer_oxygen, type: count, group: *transfer, label: {ja: 酸素, en: "To transfer, on oxygen"}, unit: 人}
- {id: transfer_stretcher, type: count, group: *transfer, label: {ja: 担送, en: "To transfer, by stretcher"}, unit: 人}
- {id: transfer_escorted, type: count, group: *transfer, label: {ja: 護送, en: "To transfer, escorted"}, unit: 人}
- {id: severe_capacity, type: count, group: &accept [今後、受け入れ可能な患者数, 受け入れ可能な患者数, 受入可能な患者数, 受け入れ可能な患者, 受入可能な患者, 受入可能患者, 受け入れ可能患者, 受入可能, 受け入れ可能, 受入れ可能, 受入可, 受け入れ可], label: {ja: 災害時の診療能力, en: Capacity for severe cases}, also: [災害時の診療能力(災害時の受け入れ重症患者数)], unit: 人}
- {id: accept_red, type: count, group: *accept, label: {ja: 重症(赤), en: "Can accept, severe"}, also: *red, unit: 人}
- {id: accept_yellow, type: count, group: *accept, label: {ja: 中等症(黄), en: "Can accept, moderate"}, also: *yellow, unit: 人}
- {id: accept_ventilated, type: count, group: *accept, label: {ja: 人工呼吸, en: "Can accept, ventilated"}, unit: 人, also: [人工呼吸器]}
- {id: accept_oxygen, type: count, group: *accept, label: {ja: 酸素, en: "Can accept, on oxygen"}, unit: 人}
- {id: accept_stretcher, type: count, group: *accept, label: {ja: 担送, en: "Can accept, by stretcher"}, unit: 人}
- {id: accept_escorted, type: count, group: *accept, label: {ja: 護送, en: "Can accept, escorted"}, unit: 人}
- id: outpatients
  type: choice
  label: {ja: 外来受付状況, en: Outpatients}
  also: [外来受付, 外来]
  options:
    - {id: closed, wire: 1, label: {ja: 受付不可, en: closed}, trouble: true, also: [不可, 休止, 休診, 停止, 中止]}
    - {id: emergency_only, wire: 2, label: {ja: 救急のみ, en: emergencies only}, also: [救急のみ受付, 救急のみ対応, 急患のみ]}
    - {id: open, wire: 3, label: {ja: 下記の通り受付, en: open as below}, also: [下記のとおり受付]}
- {id: outpatient_hours_1, type: text, label: {ja: 時間帯1, en: Opening hours 1}}
- {id: outpatient_hours_2, type: text, label: {ja: 時間帯2, en: Opening hours 2}}
- {id: outpatient_hours_3, type: text, label: {ja: 時間帯3, en: Opening hours 3}}
- {id: doctors_total, type: count, label: {ja: 医師総数, en: Doctors employed}, unit: 人}
- {id: dmat_doctors_total, type: count, label: {ja: DMAT医師数, en: DMAT doctors employed}, unit: 人}
- {id: dmat_nurses_total, type: count, label: {ja: DMAT看護師数, en: DMAT nurses employed}, unit: 人}
- {id: dmat_coordinators_total, type: count, label: {ja: 業務調整員数, en: DMAT coordinators employed}, unit: 人}
- {id: dmat_doctors, type: count, group: [出勤医師数], label: {ja: 内、DMAT隊員数, en: "Doctors present, in DMAT"}, unit: 人}
- {id: dmat_nurses, type: count, group: [出勤看護師数], label: {ja: 内、DMAT隊員数, en: "Nurses present, in DMAT"}, unit: 人}
- {id: other_staff, type: count, label: {ja: その他出勤人数, en: Others present}, unit: 人}
- {id: dmat_other_staff, type: count, group: [その他出勤人数], label: {ja: 内、DMAT隊員数, en: "Others present, in DMAT"}, unit: 人}
- {id: power_hours, type: count, aspect: power, label: {ja: 発電機の稼働可能時間, en: Hours of generator left}, also: [稼働可能時間], unit: 時間}
- {id: water_hours, type: count, aspect: water, label: {ja: 貯水の残り時間, en: Hours of water left}, unit: 時間}
- {id: damage_extent, type: text, label: {ja: 被害の程度, en: Extent of damage}}
- {id: accept_dialysis, type: count, label: {ja: 受入可能な透析患者数, en: "Can accept, for dialysis"}, unit: 人}

# Staff and teams.
- {id: doctors, type: count, label: {ja: 医師, en: Doctors}, unit: 人, also: [ドクター, Dr]}
- {id: nurses, type: count, label: {ja: 看護師, en: Nurses}, unit: 人, also: [ナース, Ns, 看護職員]}
- {id: pharmacists, type: count, label: {ja: 薬剤師, en: Pharmacists}, unit: 人}
- {id: clerks, type: count, label: {ja: 事務職員, en: Clerks}, also: [事務, 事務員, 事務職], unit: 人}
- {id: teams, type: count, label: {ja: チーム数, en: Teams}, unit: チーム}
- {id: team_type, type: text, label: {ja: 希望する種別, en: Kind of team}, also: [チーム種別, 種別]}
- {id: organization, type: text, label: {ja: 機関・団体名, en: Association}, also: [団体名]}
- {id: assembly_place, type: text, label: {ja: 参集場所, en: Where to assemble}, also: [集合場所, 参集先, 集合]}
- {id: work_place, type: text, label: {ja: 活動場所, en: Where they will work}, also: [活動先]}
- {id: period, type: text, label: {ja: 派遣期間, en: Period}}
- {id: activity, type: text, label: {ja: 活動内容, en: Work to be done}, also: [要請内容]}

# Patients.
- {id: transport_available, type: flag, label: {ja: 搬送手段の有無, en: Transport available}, also: [搬送手段, 移送手段, 搬送車両], "yes": [有, 確保済, 確保済み, 確保できている], "no": [無, 未確保, 確保できません], trouble: false}
- {id: destination, type: text, label: {ja: 搬送先, en: Destination}}
- id: patients
  type: rows
  label: {ja: 患者, en: Patient}
  also: [傷病者, 患者情報]
  columns:
    - {id: tag, wire: 1, type: text, label: {ja: tag.no, en: Tag}, also: [tag, タグ, タグ番号, タグNo, トリアージタグ, トリアージタグ番号, トリアージタグNo, タグナンバー], names: true}
    - {id: name, wire: 2, type: text, label: {ja: 氏名, en: Name}, also: [名前, 患者名, 患者氏名], personal: true, names: true}
    - {id: age, wire: 3, type: count, label: {ja: 年齢, en: Age}, unit: 歳, personal: true, also: [年令]}
    - id: sex
      wire: 4
      type: choice
      label: {ja: 性別, en: Sex}
      personal: true
      options:
        - {id: male, wire: 1, label: {ja: 男, en: male}, also: [男性, M]}
        - {id: female, wire: 2, label: {ja: 女, en: female}, also: [女性, F]}
    - id: triage
      wire: 5
      type: choice
      label: {ja: トリアージ区分, en: Triage}
      also: [トリアージ結果, トリアージ, 区分, 重症度, 色]
      within: symptoms
      options:
        - {id: red, wire: 1, label: {ja: 赤, en: red}, also: [赤タグ, 重症, 赤色, I, 最優先], trouble: true}
        - {id: yellow, wire: 2, label: {ja: 黄, en: yellow}, also: [黄タグ, 黄色, 中等症]}
        - {id: green, wire: 3, label: {ja: 緑, en: green}, also: [緑タグ, 軽症]}
        - {id: black, wire: 4, label: {ja: 黒, en: black}, also: [黒タグ]}
    - {id: symptoms, wire: 6, type: text, label: {ja: 症状, en: Symptoms}, also: [症状(トリアージ区分も記載), 症状等, 状態, 容態], personal: true}

# Goods.
- id: items
  type: rows
  label: {ja: 要請物資, en: Item}
  also: [要請物資等, 必要物資, 要請品目]
  columns:
    - {id: name, wire: 1, type: text, label: {ja: 品名, en: Name}, also: [品目, 物品名, 物資名, 品目名, 物品, 物資, 名称], names: true}
    - {id: spec, wire: 2, type: text, label: {ja: 規格等, en: Specification}, also: [規格, サイズ, 仕様], names: true}
    - {id: quantity, wire: 3, type: count, label: {ja: 数量, en: Quantity}, also: [必要数, 個数, 必要数量, 要請数, 要請数量, 希望数, 希望数量, 必要量, 数], unit_into: unit, need: true}
    - {id: unit, wire: 4, type: text, label: {ja: 単位, en: Unit}}
    - {id: note, wire: 5, type: text, label: {ja: 備考, en: Remarks}}
- {id: handover_place, type: text, label: {ja: 受渡し場所, en: Where to hand over}, also: [受け渡し場所, 受渡場所, 引渡し場所, 引き渡し場所, 受取場所, 受け取り場所, 納品場所, 搬入場所, 届け先, お届け先, 配送先, 場所, 受渡し, 受け渡し]}
- {id: wanted_by, type: text, label: {ja: 配送希望日, en: Wanted by}, also: [希望日時, 希望日]}

# Water.
- {id: water_volume, type: count, label: {ja: 必要水量, en: Water needed}, also: [必要給水量, 給水量], unit: m3, need: true}
- {id: water_tank_volume, type: count, label: {ja: 受水槽容量, en: Size of the water tank}, unit: m3}
- {id: hose_length, type: count, label: {ja: 必要ホース長, en: Hose needed}, also: [ホース長], unit: m}
- {id: gives_dialysis, type: flag, label: {ja: 人工透析, en: Gives dialysis}, also: [人工透析の有無], "yes": [有], "no": [無]}

# Fuel: the national 燃料調整シート, in litres since a count has no decimals.
- id: fuel_type
  type: choice
  label: {ja: 品目, en: Fuel}
  also: [油種, 燃料の種類]
  options:
    - {id: petrol, wire: 1, label: {ja: ガソリン, en: petrol}}
    - {id: jet, wire: 2, label: {ja: ジェット, en: jet fuel}}
    - {id: kerosene, wire: 3, label: {ja: 灯油, en: kerosene}}
    - {id: diesel, wire: 4, label: {ja: 軽油, en: diesel}}
    - {id: heavy_a, wire: 5, label: {ja: A重油, en: A heavy oil}}
    - {id: heavy_lsa, wire: 6, label: {ja: LSA, en: low-sulphur A heavy oil}, also: [A重油(LSA), LSA重油]}
    - {id: heavy_hsa, wire: 7, label: {ja: HSA, en: high-sulphur A heavy oil}, also: [A重油(HSA), HSA重油]}
    - {id: other, wire: 8, label: {ja: その他, en: other}}
- {id: fuel_volume, type: count, label: {ja: 数量, en: Fuel needed}, also: [必要量, 燃料], unit: L, need: true}
- id: fuel_packing
  type: choice
  label: {ja: 荷姿, en: Delivered in}
  options:
    - {id: tanker, wire: 1, label: {ja: ローリー, en: a tanker}, also: [ローリー(含ミニ), タンクローリー, ミニローリー]}
    - {id: drums, wire: 2, label: {ja: ドラム缶, en: drums}}
    - {id: cans, wire: 3, label: {ja: 携行缶・ポリタンク, en: cans}, also: [携行缶, ポリタンク]}
    - {id: container, wire: 4, label: {ja: コンテナ, en: a container}}
    - {id: other, wire: 5, label: {ja: その他, en: other}}
- {id: tanker_limit, type: text, label: {ja: ローリーサイズ上限, en: Largest tanker}}
- id: fuel_tank
  type: choice
  label: {ja: タンク形態, en: Fuel tank}
  options:
    - {id: underground, wire: 1, label: {ja: 地下, en: underground}}
    - {id: pumped, wire: 2, label: {ja: 地上・ポンプ有, en: "above ground, with a pump"}, also: [地上(ポンプ有)]}
    - {id: unpumped, wire: 3, label: {ja: 地上・ポンプ無, en: "above ground, no pump"}, also: [地上(ポンプ無)]}
    - {id: other, wire: 4, label: {ja: その他, en: other}}
- {id: fuel_tank_volume, type: count, label: {ja: タンク容量, en: Size of the fuel tank}, unit: L}
- {id: fuel_tank_room, type: count, label: {ja: タンク空き容量, en: Room in the fuel tank}, unit: L}
- {id: fuel_inlet, type: text, label: {ja: 給油口規格, en: "Inlet: bore, make and thread"}, also: [給油口]}
- {id: facility_number, type: text, label: {ja: 施設番号, en: Facility number}}
- {id: usual_supplier, type: text, label: {ja: 平時納入業者名, en: Usual supplier}, also: [平時納入業者]}
- {id: payer, type: text, label: {ja: 燃料供給費用支払予定者, en: Who pays}, also: [支払予定者]}
