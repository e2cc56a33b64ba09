# Kochi, after 高知県の医療救護活動マニュアル (第4, マニュアル1-5).
# The manual gives no priorities and no reply deadlines: those are our own.
# A wire number is part of the wire format. Add new ones; never change or reuse one.
id: kochi
name: {ja: 高知県, en: Kochi}

kinds:
  - {id: aid-station, label: {ja: 医療救護所, en: aid station}, also: [救護所]}
  - {id: relief-hospital, label: {ja: 救護病院, en: relief hospital}}
  - {id: base-hospital, label: {ja: 災害拠点病院, en: base hospital}}
  - {id: wide-base-hospital, label: {ja: 広域的な災害拠点病院, en: wide-area base hospital}}
  - {id: municipality, label: {ja: 市町村災害対策本部, en: municipality}, also: [市町村本部, 市町村]}
  - {id: branch, label: {ja: 県医療支部, en: branch}, also: [支部]}
  - {id: headquarters, label: {ja: 県医療本部, en: headquarters}, also: [本部]}
  - {id: other, label: {ja: その他医療機関, en: other medical body}, also: [その他]}

topics: [damage, activity, team, transfer, supplies, drugs, blood, water, fuel, dialysis]

# The first route that fits wins. Each name under `to` is the nearest body of
# that kind above the sender. With no route, a message goes to the parent.
routes:
  - {from: [aid-station, relief-hospital], to: [municipality]}
  - {from: [base-hospital, municipality], to: [branch]}
  - {from: [wide-base-hospital, branch], to: [headquarters]}

deadlines:
  acknowledge_within: {S: 10m, A: 1h, B: 6h, C: 24h}
  answer_within: {S: 30m, A: 4h, B: 24h, C: 72h}

forms:
  - id: kochi/1
    title: {ja: 共通様式1 発災直後情報, en: First status report}
    names: [共通様式1, 様式1, 発災直後情報, 緊急時入力]
    kind: status
    topic: damage
    priority: A
    fields:
      - id: ward_collapse_risk
        wire: 1
        type: flag
        label: {ja: 入院病棟の倒壊、または倒壊の恐れ, en: Ward collapsed or at risk}
        also: [入院病棟の倒壊又は倒壊の恐れ, 入院病棟の倒壊、または倒壊のおそれ, 入院病棟の倒壊の恐れ, 入院病棟の倒壊, 病棟の倒壊, 病棟倒壊, 建物の倒壊, 建物倒壊, 倒壊の恐れ, 倒壊のおそれ, 倒壊]
        "yes": [有, 恐れあり, 恐れ有]
        "no": [無, 恐れなし, 恐れ無]
        trouble: true
      # The form counts running on a substitute source as 無.
      - id: power_supplied
        wire: 2
        type: flag
        label: {ja: 電気の通常の供給, en: Mains power supplied}
        also: [電気の供給, 電力の供給, 電気供給, 電力供給, 電気, 電力]
        opposite: [停電]
        "yes": [有, 正常, 通常, 通常どおり, 通常通り, 通電, 復旧済, 復旧済み, 復旧しました, 停電なし, 問題なし, 異常なし]
        "no": [無, 停電, 停電中, 停止, 停止中, 自家発電, 自家発電中, 自家発, 非常用電源, 非常用発電機, 発電機]
        trouble: false
      - id: water_supplied
        wire: 3
        type: flag
        label: {ja: 水の通常の供給, en: Mains water supplied}
        also: [水の供給, 水道の供給, 水道, 水]
        opposite: [断水]
        "yes": [有, 正常, 通常, 通常どおり, 通常通り, 復旧済, 復旧済み, 復旧しました, 断水なし, 問題なし, 異常なし]
        "no": [無, 断水, 断水中, 停止, 停止中, 貯水, 貯水槽, 受水槽, 給水車, 井戸, 井戸水]
        trouble: false
      - id: medical_gas_short
        wire: 4
        type: flag
        label: {ja: 医療ガスの不足, en: Short of medical gas}
        subject: [医療ガス, 医療用ガス]
        "yes": &short [不足, 不足あり, 不足中, 不足しています, 不足している, 足りません, 足りていません, 足りない, 枯渇]
        "no": &enough [充足, 充足しています, 十分, 不足なし, 不足無し, 不足していません, 不足していない, 不足はありません, 足りています, 足りている, 問題なし]
        trouble: true
      - id: supplies_short
        wire: 5
        type: flag
        label: {ja: 医薬品・衛生資機材の不足, en: Short of drugs or supplies}
        also: [医薬品・衛生資器材の不足, 医薬品の不足]
        subject: [医薬品・衛生資機材, 医薬品・衛生資器材, 医薬品]
        "yes": *short
        "no": *enough
        trouble: true
      - id: patient_surge
        wire: 6
        type: flag
        label: {ja: 多数患者の受診, en: Many patients arriving}
        also: [多数患者受診, 多数の患者の受診, 多数患者]
        "yes": [有]
        "no": [無]
        trouble: true
      - id: staff_short
        wire: 7
        type: flag
        label: {ja: 職員の不足, en: Short of staff}
        subject: [職員, スタッフ, 人員]
        "yes": *short
        "no": *enough
        trouble: true
      - &note {id: note, wire: 29, type: text, label: {ja: 備考, en: Remarks}, also: [その他, 特記事項]}
      - &contact {id: contact, wire: 30, type: text, label: {ja: 担当, en: Contact}, also: [担当者, 担当者名, 報告者]}
      - &phone {id: phone, wire: 31, type: text, label: {ja: 電話番号, en: Telephone}, also: [電話, TEL]}
      - &fax {id: fax, wire: 32, type: text, label: {ja: FAX番号, en: Fax}, also: [FAX]}
      - {id: email, wire: 33, type: text, label: {ja: メールアドレス, en: Email}}

  - id: kochi/2
    title: {ja: 共通様式2 詳細情報, en: Detailed status report}
    names: [共通様式2, 様式2, 共通様式2-1, 共通様式2-2, 詳細情報, 詳細入力]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: report_number, wire: 1, type: count, label: {ja: 第N報, en: Report number}}
      - {id: ward_collapse_risk, wire: 2, type: flag, group: &collapse [施設の倒壊、または倒壊の恐れ, 倒壊の恐れ, 倒壊], label: {ja: 入院病棟, en: Ward collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
      - {id: emergency_room_collapse_risk, wire: 3, type: flag, group: *collapse, label: {ja: 救急外来, en: Emergency room collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
      - {id: outpatient_collapse_risk, wire: 4, type: flag, group: *collapse, label: {ja: 一般外来, en: Outpatient wing collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
      - {id: theatre_collapse_risk, wire: 5, type: flag, group: *collapse, label: {ja: 手術室, en: Theatre collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
      - {id: other_damage, wire: 33, type: text, group: *collapse, label: {ja: その他の施設, en: Other damage}}
      - id: power
        wire: 6
        type: choice
        label: {ja: 電気の使用状況, en: Power}
        also: [電気]
        options:
          - {id: outage, wire: 1, label: {ja: 停電中, en: out}, also: [停電], trouble: true}
          - {id: generator, wire: 2, label: {ja: 発電機使用中, en: on a generator}, also: [発電機, 自家発電], trouble: true}
          - {id: normal, wire: 3, label: {ja: 正常, en: normal}}
      - id: power_remaining
        wire: 7
        type: choice
        group: [電気の使用状況, 電気]
        label: {ja: 残り, en: Power left}
        options: &remaining
          - {id: half_day, wire: 1, label: {ja: 半日, en: half a day}, trouble: true}
          - {id: one_day, wire: 2, label: {ja: 1日, en: one day}, also: [一日], trouble: true}
          - {id: two_days_or_more, wire: 3, label: {ja: 2日以上, en: two days or more}, also: [二日以上, 2日]}
      - id: water
        wire: 8
        type: choice
        label: {ja: 水道の使用状況, en: Water}
        also: [水道]
        options:
          - {id: exhausted, wire: 1, label: {ja: 枯渇, en: exhausted}, trouble: true}
          - {id: stored, wire: 2, label: {ja: 貯水・給水対応中, en: stored or trucked}, also: [貯水, 給水], trouble: true}
          - {id: well, wire: 3, label: {ja: 井戸使用中, en: from a well}, also: [井戸]}
          - {id: normal, wire: 4, label: {ja: 正常, en: normal}}
      - {id: water_remaining, wire: 9, type: choice, group: [水道の使用状況, 水道], label: {ja: 残り, en: Water left}, options: *remaining}
      - id: medical_gas
        wire: 10
        type: choice
        label: {ja: 医療ガスの使用状況, en: Medical gas}
        also: [医療ガス]
        options:
          - {id: exhausted, wire: 1, label: {ja: 枯渇, en: exhausted}, trouble: true}
          - {id: no_supply_expected, wire: 2, label: {ja: 供給の見込無し, en: no supply expected}, also: [供給の見込み無し, 供給の見込みなし, 供給の見込なし], trouble: true}
          - {id: supply_expected, wire: 3, label: {ja: 供給の見込有り, en: supply expected}, also: [供給の見込み有り, 供給の見込みあり, 供給の見込あり]}
      - {id: medical_gas_remaining, wire: 11, type: choice, group: [医療ガスの使用状況, 医療ガス], label: {ja: 残り, en: Medical gas left}, options: *remaining}
      - {id: gas_pipes_damaged, wire: 12, type: flag, label: {ja: 配管破損の有無, en: Gas pipes damaged}, also: [配管破損], "yes": [有], "no": [無], trouble: true}
      - id: food
        wire: 13
        type: choice
        label: {ja: 食糧の使用状況, en: Food}
        also: [食料の使用状況, 食糧, 食料]
        options: &stock
          - {id: exhausted, wire: 1, label: {ja: 枯渇, en: exhausted}, trouble: true}
          - {id: stockpile, wire: 2, label: {ja: 備蓄で対応中, en: from the stockpile}, also: [備蓄], trouble: true}
          - {id: normal, wire: 3, label: {ja: 通常の供給, en: normal}, also: [正常, 通常]}
      - {id: food_remaining, wire: 14, type: choice, group: [食糧の使用状況, 食料の使用状況, 食糧, 食料], label: {ja: 残り, en: Food left}, options: *remaining}
      - {id: drugs, wire: 15, type: choice, label: {ja: 医薬品の使用状況, en: Drugs}, also: [医薬品], options: *stock}
      - {id: drugs_remaining, wire: 16, type: choice, group: [医薬品の使用状況, 医薬品], label: {ja: 残り, en: Drugs left}, options: *remaining}
      - {id: drugs_lacking, wire: 34, type: text, label: {ja: 不足している医薬品, en: Drugs that are short}}
      - {id: surgery_possible, wire: 17, type: flag, label: {ja: 手術可否, en: Surgery possible}, also: [手術の可否], subject: [手術], "yes": &can [可, 可能], "no": &cannot [不可, 不可能, 不能], trouble: false}
      - {id: dialysis_possible, wire: 18, type: flag, label: {ja: 人工透析可否, en: Dialysis possible}, also: [人工透析の可否, 透析可否], subject: [人工透析, 透析], "yes": *can, "no": *cannot, trouble: false}
      - {id: beds_in_service, wire: 19, type: count, label: {ja: 実働病床数, en: Beds in service}, also: [稼働病床数, 実働病床], unit: 床}
      - {id: received_red, wire: 20, type: count, group: &received [発災後受け入れた患者数, 受け入れた患者数], label: {ja: 重症(赤), en: "Received, severe"}, also: &red [重症, 赤], unit: 人}
      - {id: received_yellow, wire: 21, type: count, group: *received, label: {ja: 中等症(黄), en: "Received, moderate"}, also: &yellow [中等症, 黄], unit: 人}
      - {id: inpatients_red, wire: 22, type: count, group: &inpatients [在院患者数, 在院患者], label: {ja: 重症(赤), en: "In hospital, severe"}, also: *red, unit: 人}
      - {id: inpatients_yellow, wire: 23, type: count, group: *inpatients, label: {ja: 中等症(黄), en: "In hospital, moderate"}, also: *yellow, unit: 人}
      - {id: transfer_red, wire: 24, type: count, group: &transfer [今後、転院が必要な患者数, 転院が必要な患者数], label: {ja: 重症(赤), en: "To transfer, severe"}, also: *red, unit: 人}
      - {id: transfer_yellow, wire: 25, type: count, group: *transfer, label: {ja: 中等症(黄), en: "To transfer, moderate"}, also: *yellow, unit: 人}
      - {id: transfer_ventilated, wire: 35, type: count, group: *transfer, label: {ja: 人工呼吸, en: "To transfer, ventilated"}, unit: 人}
      - {id: transfer_oxygen, wire: 36, type: count, group: *transfer, label: {ja: 酸素, en: "To transfer, on oxygen"}, unit: 人}
      - {id: transfer_stretcher, wire: 37, type: count, group: *transfer, label: {ja: 担送, en: "To transfer, by stretcher"}, unit: 人}
      - {id: transfer_escorted, wire: 38, type: count, group: *transfer, label: {ja: 護送, en: "To transfer, escorted"}, unit: 人}
      - {id: severe_capacity, wire: 39, type: count, group: &accept [今後、受け入れ可能な患者数, 受け入れ可能な患者数, 受入可能な患者数], label: {ja: 災害時の診療能力, en: Capacity for severe cases}, also: [災害時の診療能力(災害時の受け入れ重症患者数)], unit: 人}
      - {id: accept_red, wire: 26, type: count, group: *accept, label: {ja: 重症(赤), en: "Can accept, severe"}, also: *red, unit: 人}
      - {id: accept_yellow, wire: 27, type: count, group: *accept, label: {ja: 中等症(黄), en: "Can accept, moderate"}, also: *yellow, unit: 人}
      - {id: accept_ventilated, wire: 40, type: count, group: *accept, label: {ja: 人工呼吸, en: "Can accept, ventilated"}, unit: 人}
      - {id: accept_oxygen, wire: 41, type: count, group: *accept, label: {ja: 酸素, en: "Can accept, on oxygen"}, unit: 人}
      - {id: accept_stretcher, wire: 42, type: count, group: *accept, label: {ja: 担送, en: "Can accept, by stretcher"}, unit: 人}
      - {id: accept_escorted, wire: 43, type: count, group: *accept, label: {ja: 護送, en: "Can accept, escorted"}, unit: 人}
      - id: outpatients
        wire: 28
        type: choice
        label: {ja: 外来受付状況, en: Outpatients}
        options:
          - {id: closed, wire: 1, label: {ja: 受付不可, en: closed}, trouble: true}
          - {id: emergency_only, wire: 2, label: {ja: 救急のみ, en: emergencies only}}
          - {id: open, wire: 3, label: {ja: 下記の通り受付, en: open as below}, also: [下記のとおり受付]}
      - {id: outpatient_hours_1, wire: 44, type: text, label: {ja: 時間帯1, en: Opening hours 1}}
      - {id: outpatient_hours_2, wire: 45, type: text, label: {ja: 時間帯2, en: Opening hours 2}}
      - {id: outpatient_hours_3, wire: 46, type: text, label: {ja: 時間帯3, en: Opening hours 3}}
      - {id: doctors_total, wire: 47, type: count, label: {ja: 医師総数, en: Doctors employed}, unit: 人}
      - {id: dmat_doctors_total, wire: 48, type: count, label: {ja: DMAT医師数, en: DMAT doctors employed}, unit: 人}
      - {id: dmat_nurses_total, wire: 49, type: count, label: {ja: DMAT看護師数, en: DMAT nurses employed}, unit: 人}
      - {id: dmat_coordinators_total, wire: 50, type: count, label: {ja: 業務調整員数, en: DMAT coordinators employed}, unit: 人}
      - {id: doctors, wire: 51, type: count, label: {ja: 出勤医師数, en: Doctors present}, unit: 人}
      - {id: dmat_doctors, wire: 52, type: count, group: [出勤医師数], label: {ja: 内、DMAT隊員数, en: "Doctors present, in DMAT"}, unit: 人}
      - {id: nurses, wire: 53, type: count, label: {ja: 出勤看護師数, en: Nurses present}, unit: 人}
      - {id: dmat_nurses, wire: 54, type: count, group: [出勤看護師数], label: {ja: 内、DMAT隊員数, en: "Nurses present, in DMAT"}, unit: 人}
      - {id: other_staff, wire: 55, type: count, label: {ja: その他出勤人数, en: Others present}, unit: 人}
      - {id: dmat_other_staff, wire: 56, type: count, group: [その他出勤人数], label: {ja: 内、DMAT隊員数, en: "Others present, in DMAT"}, unit: 人}
      - *note
      - *contact
      - *phone
      - *fax

  - id: kochi/3
    title: {ja: 共通様式3 医療救護活動状況報告, en: Activity report}
    names: [共通様式3, 様式3, 医療救護活動状況報告]
    kind: report
    topic: activity
    priority: B
    fields:
      - {id: period_date, wire: 1, type: text, label: {ja: 報告対象期間, en: Day reported on}, also: [報告対象日]}
      - id: window
        wire: 2
        type: choice
        label: {ja: 時間帯, en: Four-hour window}
        options:
          - {id: 00-04, wire: 1, label: {ja: "0:00～4:00"}, also: [0時～4時, "00:00～04:00"]}
          - {id: 04-08, wire: 2, label: {ja: "4:00～8:00"}, also: [4時～8時, "04:00～08:00"]}
          - {id: 08-12, wire: 3, label: {ja: "8:00～12:00"}, also: [8時～12時, "08:00～12:00"]}
          - {id: 12-16, wire: 4, label: {ja: "12:00～16:00"}, also: [12時～16時]}
          - {id: 16-20, wire: 5, label: {ja: "16:00～20:00"}, also: [16時～20時]}
          - {id: 20-24, wire: 6, label: {ja: "20:00～24:00"}, also: [20時～24時]}
      - {id: received_red, wire: 3, type: count, group: &injured [受入負傷者数, 受け入れ負傷者数, 負傷者数], label: {ja: 赤, en: "Received, red"}, also: [重症(赤)], unit: 人}
      - {id: received_yellow, wire: 4, type: count, group: *injured, label: {ja: 黄, en: "Received, yellow"}, also: [中等症(黄)], unit: 人}
      - {id: received_green, wire: 5, type: count, group: *injured, label: {ja: 緑, en: "Received, green"}, also: [軽症(緑)], unit: 人}
      - {id: received_black, wire: 6, type: count, group: *injured, label: {ja: 黒, en: "Received, black"}, unit: 人}
      - {id: deaths_total, wire: 7, type: count, label: {ja: 累積死亡者数, en: Deaths so far}, unit: 人}
      - {id: doctors, wire: 8, type: count, group: &working [医療従事者状況], label: {ja: 医師, en: Doctors}, unit: 人}
      - {id: nurses, wire: 9, type: count, group: *working, label: {ja: 看護師, en: Nurses}, unit: 人}
      - {id: dentists, wire: 10, type: count, group: *working, label: {ja: 歯科医師, en: Dentists}, unit: 人}
      - {id: pharmacists, wire: 11, type: count, group: *working, label: {ja: 薬剤師, en: Pharmacists}, unit: 人}
      - {id: other_medical_staff, wire: 12, type: count, group: *working, label: {ja: その他医療職員, en: Other medical staff}, also: [その他医療職], unit: 人}
      - {id: clerks, wire: 13, type: count, group: *working, label: {ja: 事務職員, en: Clerks}, also: [事務], unit: 人}
      - {id: accept_red, wire: 14, type: count, group: &room [傷病者の受け入れ可能数, 受け入れ可能数, 受入可能数], label: {ja: 重症者, en: "Can accept, severe"}, also: [重症, 赤], unit: 人}
      - {id: accept_yellow, wire: 15, type: count, group: *room, label: {ja: 中等症者, en: "Can accept, moderate"}, also: [中等症, 黄], unit: 人}
      - {id: accept_green, wire: 16, type: count, group: *room, label: {ja: 軽症者, en: "Can accept, light"}, also: [軽症, 緑], unit: 人}
      - *note
      - *contact

  - id: kochi/4
    title: {ja: 共通様式4 医療従事者等派遣要請書, en: Request for medical staff}
    names: [共通様式4, 様式4, 医療従事者等派遣要請書, 医療従事者派遣要請]
    kind: request
    topic: team
    priority: A
    fields:
      - {id: doctors, wire: 3, type: count, group: &needed [必要人員], label: {ja: 医師, en: Doctors}, unit: 人}
      - {id: dentists, wire: 4, type: count, group: *needed, label: {ja: 歯科医師, en: Dentists}, unit: 人}
      - {id: pharmacists, wire: 5, type: count, group: *needed, label: {ja: 薬剤師, en: Pharmacists}, unit: 人}
      - {id: nurses, wire: 6, type: count, group: *needed, label: {ja: 看護師, en: Nurses}, unit: 人}
      - {id: other_medical_staff, wire: 7, type: count, group: *needed, label: {ja: その他医療職, en: Other medical staff}, also: [その他医療職員], unit: 人}
      - {id: clerks, wire: 8, type: count, group: *needed, label: {ja: 事務職員, en: Clerks}, also: [事務], unit: 人}
      - &assembly {id: assembly_place, wire: 1, type: text, label: {ja: 参集場所, en: Where to assemble}, also: [集合場所]}
      - {id: work_place, wire: 2, type: text, label: {ja: 活動場所, en: Where they will work}}
      - *note
      - *contact
      - *phone

  - id: kochi/5
    title: {ja: 共通様式5 重症患者等受入要請書, en: Request to receive patients}
    names: [共通様式5, 様式5, 重症患者等受入要請書, 重症患者受入要請, 患者詳細情報]
    kind: request
    topic: transfer
    priority: S
    fields:
      - {id: transport_available, wire: 1, type: flag, label: {ja: 搬送手段の有無, en: Transport available}, also: [搬送手段], "yes": [有], "no": [無], trouble: false}
      - id: patients
        wire: 2
        type: rows
        label: {ja: 患者, en: Patient}
        columns:
          - {id: tag, wire: 1, type: text, label: {ja: tag.no, en: Tag}, also: [tag, タグ, タグ番号, タグNo]}
          - {id: name, wire: 2, type: text, label: {ja: 氏名, en: Name}, also: [名前, 患者名], personal: true}
          - {id: age, wire: 3, type: count, label: {ja: 年齢, en: Age}, unit: 歳, personal: true}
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
            also: [トリアージ結果, トリアージ, 区分]
            within: symptoms
            options:
              - {id: red, wire: 1, label: {ja: 赤, en: red}, also: [赤タグ, 重症], trouble: true}
              - {id: yellow, wire: 2, label: {ja: 黄, en: yellow}, also: [黄タグ, 黄色, 中等症]}
              - {id: green, wire: 3, label: {ja: 緑, en: green}, also: [緑タグ, 軽症]}
              - {id: black, wire: 4, label: {ja: 黒, en: black}, also: [黒タグ]}
          - {id: symptoms, wire: 6, type: text, label: {ja: 症状, en: Symptoms}, also: [症状(トリアージ区分も記載)], personal: true}
          # From here on, the 付表.
          - {id: address, wire: 7, type: text, label: {ja: 住所, en: Address}, personal: true}
          - {id: triaged_at, wire: 8, type: text, label: {ja: トリアージ実施日・時刻, en: Triaged at}, personal: true}
          - {id: diagnosis, wire: 9, type: text, label: {ja: 傷病名, en: Diagnosis}, personal: true}
          - {id: precautions, wire: 10, type: text, label: {ja: 特記事項, en: Precautions}, personal: true}
      - {id: note, wire: 29, type: text, label: {ja: 備考, en: Remarks}, also: [その他], personal: true}
      - *contact
      - *phone

  - id: kochi/6
    title: {ja: 共通様式6 物資等供給要請書, en: Request for supplies}
    names: [共通様式6, 様式6, 物資等供給要請書, 物資供給要請]
    kind: request
    topic: supplies
    priority: A
    fields:
      - id: items
        wire: 2
        type: rows
        label: {ja: 要請物資, en: Item}
        columns:
          - {id: name, wire: 1, type: text, label: {ja: 品名, en: Name}, also: [品目, 物品名, 物資名]}
          - &spec {id: spec, wire: 2, type: text, label: {ja: 規格等, en: Specification}, also: [規格]}
          - &quantity {id: quantity, wire: 3, type: count, label: {ja: 数量, en: Quantity}, also: [必要数, 個数], unit_into: unit}
          - &unit {id: unit, wire: 4, type: text, label: {ja: 単位, en: Unit}}
          - &remark {id: note, wire: 5, type: text, label: {ja: 備考, en: Remarks}}
      - &handover {id: handover_place, wire: 1, type: text, label: {ja: 受渡し場所, en: Where to hand over}, also: [受け渡し場所, 受渡場所]}
      - *note
      - *contact
      - *phone

  - id: kochi/7
    title: {ja: 共通様式7 医療従事者等派遣要請書（協定団体あて）, en: Request for teams from a partner association}
    names: [共通様式7, 様式7]
    kind: request
    topic: team
    priority: A
    fields:
      - {id: organization, wire: 2, type: text, label: {ja: 機関・団体名, en: Association}, also: [団体名]}
      - {id: teams, wire: 3, type: count, label: {ja: チーム数, en: Teams}, unit: チーム}
      - {id: days, wire: 4, type: count, label: {ja: 派遣希望日数, en: Days wanted}, unit: 日}
      - {id: period, wire: 5, type: text, label: {ja: 派遣期間, en: Period}}
      - {id: activity, wire: 6, type: text, label: {ja: 活動内容, en: Work to be done}, also: [要請内容]}
      - *assembly
      - *note
      - *contact
      - *phone

  - id: kochi/18-1
    title: {ja: 様式18-1 医薬品等供給要請書, en: Request for drugs}
    names: [様式18-1, 様式第18-1号, 医薬品等供給要請書, 医薬品供給要請]
    kind: request
    topic: drugs
    priority: A
    fields:
      - id: items
        wire: 2
        type: rows
        label: {ja: 要請医薬品, en: Drug}
        columns:
          - {id: drug_class, wire: 6, type: text, label: {ja: 薬効分類, en: Therapeutic class}, also: [薬効分類(3桁)]}
          - {id: name, wire: 1, type: text, label: {ja: 製品名, en: Product}, also: [品名, 医薬品名, 薬品名]}
          - {id: generic_name, wire: 7, type: text, label: {ja: 一般名, en: Generic name}}
          - *spec
          - *quantity
          - *unit
          - *remark
      - *handover
      - *note
      - *contact
      - *phone
