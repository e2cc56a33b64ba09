# The teams inside one hospital, after 大規模災害対応マニュアル (愛知医科大学病院, 平成29年12月).
# The manual names its forms without their layouts, and gives no priorities or deadlines: those are our own.
# A wire number is part of the wire format. Add new ones; never change or reuse one.
id: hospital
name: {ja: 院内, en: One hospital}

kinds:
  - {id: office, label: {ja: 病院災害対策室, en: disaster office}, also: [対策室], top: true}
  - {id: headquarters, label: {ja: 災害対策本部, en: parent body's headquarters}, top: true}
  - {id: ward, label: {ja: 病棟医療班, en: ward team}, also: [病棟], facility: true}
  - {id: emergency, label: {ja: 救急外来班, en: emergency team}, facility: true}
  - {id: pharmacy, label: {ja: 薬剤班, en: pharmacy team}, facility: true}
  - {id: transfusion, label: {ja: 輸血班, en: transfusion team}, facility: true}
  - {id: plant, label: {ja: 施設班, en: plant team}, facility: true}
  - {id: team, label: {ja: 班, en: team}, also: [情報連絡班, 工学班, 検査班, 手術班, 放射線班, 給食班, 警備班], facility: true}
  - {id: prefecture, label: {ja: 県災害対策本部, en: prefecture}, desk: true, top: true}
  - {id: dmat, label: {ja: DMAT調整本部, en: DMAT headquarters}, desk: true}
  - {id: municipality, label: {ja: 市災害対策本部, en: municipality}, desk: true}
  - {id: fire-service, label: {ja: 消防本部, en: fire service}, desk: true}

topics:
  - {id: damage, words: [被害状況, 被災状況, 被害報告]}
  - {id: activity, words: [活動状況, 活動報告]}
  - {id: function, words: [病院機能]}
  - {id: team, words: [派遣要請, 派遣依頼, 応援要請]}
  - {id: transfer, words: [転院, 患者搬送, 搬送要請, 受入要請, 受け入れ要請]}
  - {id: supplies, words: [物資, 資機材, 資器材]}
  - {id: drugs, words: [医薬品]}
  - {id: blood, words: [輸血, 血液製剤]}
  - {id: water, words: [給水]}
  - {id: fuel, words: [燃料, 重油, 軽油]}
  - {id: repair, words: [修繕, 修理]}
  - {id: rescue, words: [火災, 消火, 救助]}
  - {id: dialysis, words: [透析]}

# 第1. An incident opens at the level that the manual is written for.
phases:
  - {id: level-2, label: {ja: 第二種非常災害, en: partly disabled}}
  - {id: level-1, label: {ja: 第一種非常災害, en: disabled or overwhelmed}}
  - {id: level-3, label: {ja: 第三種非常災害, en: working normally}}

routes:
  - {from: [ward, emergency, pharmacy, transfusion, plant, team], to: [office]}

  # The office first asks the team whose duty it is (第3 2).
  - {from: [office], topics: [drugs], ask: [{kind: pharmacy}], ours: true}
  - {from: [office], topics: [blood], ask: [{kind: transfusion}], ours: true}
  - {from: [office], topics: [water, fuel, repair], ask: [{kind: plant}], ours: true}
  - {from: [office], topics: [team], ask: [{kind: ward}], ours: true}

  # 第5.
  - {from: [office], topics: [function], to: [prefecture]}
  - {from: [office], topics: [transfer, drugs, supplies], to: [dmat]}
  - {from: [office], topics: [team, blood, dialysis], to: [dmat], ours: true}
  - {from: [office], topics: [damage, rescue, repair], to: [headquarters]}
  - {from: [office], topics: [water, fuel], to: [headquarters], ours: true}
  - {from: [headquarters], topics: [damage], to: [municipality]}
  - {from: [headquarters], topics: [rescue], to: [fire-service]}
  # A hospital with no parent body does both itself.
  - {from: [office], topics: [damage], to: [municipality], ours: true}
  - {from: [office], topics: [rescue], to: [fire-service], ours: true}
  - {from: [office, headquarters], end: true}

  # An outside body has the last word on its own subject, and writes to the office on any other.
  - {from: [prefecture], topics: [function], end: true}
  - {from: [dmat], topics: [transfer, drugs, supplies, team, blood, dialysis], end: true}
  - {from: [municipality], topics: [damage], end: true}
  - {from: [fire-service], topics: [rescue], end: true}
  - {from: [prefecture, dmat, municipality, fire-service], to: [office], ours: true}

# Shorter than a prefecture's, since everyone is in one building.
deadlines:
  acknowledge_within: {S: 5m, A: 30m, B: 3h, C: 12h}
  answer_within: {S: 15m, A: 2h, B: 12h, C: 48h}

# Aichi. A hospital elsewhere gives its own prefecture's code.
activation: {intensity: "5+", areas: ["23"]}

roll_call: {label: {ja: 被災状況報告, en: Damage report}, forms: [hospital/4, hospital/2, hospital/3], within: 15m}

# 様式1 is the chronology, which the gateway keeps.
forms:
  - id: hospital/2
    title: {ja: 様式2 職員安否状況, en: Staff safety}
    names: [様式2, 職員安否状況]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: staff_present, wire: 1, type: count, label: {ja: 在室職員数, en: Staff present}, unit: 人, also: [参集職員数]}
      - {id: staff_safe, wire: 2, type: count, label: {ja: 無事, en: Safe}, unit: 人}
      - {id: staff_injured, wire: 3, type: count, label: {ja: 負傷, en: Injured}, unit: 人}
      - {id: staff_unaccounted, wire: 4, type: count, label: {ja: 安否未確認, en: Not accounted for}, unit: 人, also: [未確認]}
      - {id: staff_short, wire: 5}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/3
    title: {ja: 様式3 入院患者状況, en: Inpatients}
    names: [様式3, 入院患者状況]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: inpatients, wire: 1, type: count, label: {ja: 入院患者数, en: Inpatients}, unit: 人}
      - {id: visitors, wire: 2, type: count, label: {ja: 関係者数, en: Visitors}, unit: 人, also: [面会者数]}
      - {id: inpatients_injured, wire: 3, type: count, label: {ja: 負傷者数, en: Injured}, unit: 人}
      - {id: inpatients_unaccounted, wire: 4, type: count, label: {ja: 所在不明者数, en: Not accounted for}, unit: 人}
      - {id: can_go_home, wire: 5, type: count, label: {ja: 帰宅可能者数, en: Can go home}, unit: 人}
      - {id: can_be_moved, wire: 6, type: count, label: {ja: 転院可能者数, en: Can be moved}, unit: 人}
      - {id: beds_free, wire: 7, type: count, label: {ja: 空床数, en: Free beds}, unit: 床}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/4
    title: {ja: 様式4 被災状況報告, en: Damage report}
    names: [様式4, 被災状況報告書, 被災状況報告]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: building_damaged, wire: 1, type: flag, label: {ja: 建物の損傷, en: Building damaged}, "yes": [有], "no": [無], trouble: true, also: [建物損傷, 建物の被害, 建物被害]}
      - {id: escape_route_usable, wire: 2, type: flag, label: {ja: 避難経路の使用, en: Escape route usable}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false, subject: [避難経路]}
      - {id: power_supplied, wire: 3}
      - {id: water_supplied, wire: 4}
      - {id: drains_usable, wire: 5, type: flag, label: {ja: 下水道の使用, en: Drains usable}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false, subject: [下水道, 下水]}
      - {id: town_gas_usable, wire: 6, type: flag, label: {ja: 都市ガスの使用, en: Town gas usable}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false, subject: [都市ガス]}
      - {id: medical_gas_short, wire: 7}
      - {id: phones_usable, wire: 8, type: flag, label: {ja: 電話・PHSの使用, en: Phones usable}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false, subject: [電話・PHS]}
      - {id: network_usable, wire: 9, type: flag, label: {ja: インターネットの使用, en: Network usable}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false, subject: [インターネット]}
      - {id: equipment_damaged, wire: 10, type: flag, label: {ja: 医療機器の損傷, en: Equipment damaged}, "yes": [有], "no": [無], trouble: true}
      - {id: power_hours, wire: 11}
      - {id: water_hours, wire: 12}
      - {id: note, wire: 29}

  - id: hospital/5
    title: {ja: 様式5 臨床検査・輸血チェックリスト, en: Laboratory checklist}
    names: [様式5, 臨床検査・輸血チェックリスト]
    kind: status
    topic: activity
    priority: A
    fields:
      - {id: crossmatch_possible, wire: 1, type: flag, label: {ja: 輸血検査, en: Transfusion tests possible}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: analysis_possible, wire: 2, type: flag, label: {ja: 総合分析検査, en: Analysis possible}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: physiology_possible, wire: 3, type: flag, label: {ja: 生理機能検査, en: Physiological tests possible}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/6
    title: {ja: 様式6 放射線検査チェックリスト, en: Radiology checklist}
    names: [様式6, 放射線検査チェックリスト]
    kind: status
    topic: activity
    priority: A
    fields:
      - {id: xray_possible, wire: 1, type: flag, label: {ja: 一般撮影, en: X-ray possible}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: ct_possible, wire: 2, type: flag, label: {ja: CT, en: CT possible}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: mri_possible, wire: 3, type: flag, label: {ja: MRI, en: MRI possible}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: angiography_possible, wire: 4, type: flag, label: {ja: 心血管造影, en: Angiography possible}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: contrast_possible, wire: 5, type: flag, label: {ja: 断層・造影, en: Contrast studies possible}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  # The patients in surgery are counted, not named.
  - id: hospital/7
    title: {ja: 様式7 中央手術部チェックリスト, en: Theatre checklist}
    names: [様式7, 中央手術部チェックリスト]
    kind: status
    topic: activity
    priority: A
    fields:
      - {id: surgery_possible, wire: 1}
      - {id: in_surgery, wire: 2, type: count, label: {ja: 手術中の患者数, en: Patients in surgery}, unit: 人}
      - {id: theatres_usable, wire: 3, type: count, label: {ja: 使用可能な手術室数, en: Theatres usable}, unit: 室}
      - {id: surgery_offered, wire: 4, type: text, label: {ja: 対応可能手術, en: Operations possible}}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/8
    title: {ja: 様式8 緊急透析チェックリスト, en: Dialysis checklist}
    names: [様式8, 緊急透析チェックリスト]
    kind: status
    topic: activity
    priority: A
    fields:
      - {id: dialysis_possible, wire: 1, label: {ja: 緊急透析可否}}
      - {id: accept_dialysis, wire: 2}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/9
    title: {ja: 様式9 救急診療患者情報, en: Casualty list}
    names: [様式9, 救急診療患者情報]
    kind: report
    topic: activity
    priority: A
    fields:
      - id: patients
        wire: 1
        columns:
          - {id: tag, wire: 1, label: {ja: ID}, personal: true}
          - {id: admission, wire: 2, type: text, label: {ja: 患者種別, en: Outpatient or admitted}, personal: true}
          - {id: name, wire: 3}
          - {id: sex, wire: 4}
          - {id: symptoms, wire: 5, label: {ja: 診断名}}
          - {id: triage, wire: 6, label: {ja: 程度}}
          - {id: destination, wire: 7, label: {ja: 収容先}}
      - {id: note, wire: 29, personal: true}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  # What the office enters in EMIS (第5 1).
  - id: hospital/emis
    title: {ja: 病院機能情報, en: Report to the prefecture}
    names: [緊急時入力, 発災直後情報]
    kind: status
    topic: function
    priority: A
    fields:
      - {id: ward_collapse_risk, wire: 1}
      - {id: power_supplied, wire: 2}
      - {id: water_supplied, wire: 3}
      - {id: medical_gas_short, wire: 4}
      - {id: supplies_short, wire: 5}
      - {id: patient_surge, wire: 6}
      - {id: staff_short, wire: 7}
      - {id: surgery_possible, wire: 8}
      - {id: dialysis_possible, wire: 9}
      - {id: accept_red, wire: 10}
      - {id: accept_yellow, wire: 11}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  # The manual has no forms for requests.
  - id: hospital/staff
    title: {ja: 応援人員要請書, en: Request for staff}
    names: [応援人員要請]
    kind: request
    topic: team
    priority: A
    fields:
      - {id: doctors, wire: 1, need: true}
      - {id: nurses, wire: 2, need: true}
      - {id: pharmacists, wire: 3, need: true}
      - {id: clerks, wire: 4, need: true}
      - {id: work_place, wire: 5}
      - {id: activity, wire: 6}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/transfer
    title: {ja: 患者搬送要請書, en: Request for transport}
    names: [患者搬送要請]
    kind: request
    topic: transfer
    priority: S
    fields:
      - {id: patients, wire: 1}
      - {id: destination, wire: 2}
      - {id: note, wire: 29, personal: true}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/drugs
    title: {ja: 医薬品請求書, en: Request for drugs}
    names: [医薬品請求, 医薬品供給要請]
    kind: request
    topic: drugs
    priority: A
    fields:
      - id: items
        wire: 1
        label: {ja: 要請医薬品, en: Drug}
        columns:
          - {id: name, wire: 1, also: [医薬品名, 製品名, 薬品名]}
          - {id: spec, wire: 2}
          - {id: quantity, wire: 3}
          - {id: unit, wire: 4}
          - {id: note, wire: 5}
      - {id: handover_place, wire: 2}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/supplies
    title: {ja: 資器材請求書, en: Request for supplies}
    names: [資器材請求, 物資供給要請]
    kind: request
    topic: supplies
    priority: A
    fields:
      - {id: items, wire: 1}
      - {id: handover_place, wire: 2}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/rescue
    title: {ja: 消火・救助要請書, en: Call for fire or rescue crews}
    names: [消火・救助要請, 消火要請, 救助要請]
    kind: request
    topic: rescue
    priority: S
    fields:
      - {id: scene, wire: 1, type: text, label: {ja: 発生場所, en: Where}}
      - {id: on_fire, wire: 2, type: flag, label: {ja: 火災, en: Fire}, "yes": [有], "no": [無], trouble: true, also: [火事, 出火]}
      - {id: trapped, wire: 3, type: count, label: {ja: 要救助者数, en: People trapped}, unit: 人}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hospital/repair
    title: {ja: 設備修繕依頼書, en: Request for repairs}
    names: [設備修繕依頼, 修繕依頼]
    kind: request
    topic: repair
    priority: A
    fields:
      - {id: scene, wire: 1, type: text, label: {ja: 発生場所, en: Where}}
      - {id: damage_extent, wire: 2}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
