# Hiroshima, after 災害時医療救護活動マニュアル (令和7年5月).
# The manual gives no priorities and no reply deadlines, and prints only the fuel sheet: the rest is our own.
# A wire number is part of the wire format. Add new ones; never change or reuse one.
id: hiroshima
name: {ja: 広島県, en: Hiroshima}

kinds:
  - {id: headquarters, label: {ja: 県保健医療福祉調整本部, en: headquarters}, also: [県本部], top: true}
  - {id: local-headquarters, label: {ja: 県現地保健医療福祉調整本部, en: local headquarters}, also: [現地本部, 保健所]}
  - {id: municipality, label: {ja: 市町災害対策本部, en: municipality}, also: [市町]}
  - {id: base-hospital, label: {ja: 災害拠点病院, en: base hospital}, facility: true}
  - {id: psychiatric-base-hospital, label: {ja: 災害拠点精神科病院, en: psychiatric base hospital}, facility: true}
  - {id: psychiatric-hospital, label: {ja: 精神科病院, en: psychiatric hospital}, facility: true}
  - {id: hospital, label: {ja: 病院, en: hospital}, also: [有床診療所], facility: true}
  # One that is not a member of the council is listed as a hospital or a clinic.
  - {id: dialysis-facility, label: {ja: 透析医療機関, en: dialysis facility}, facility: true}
  - {id: clinic, label: {ja: 無床診療所, en: clinic}, also: [診療所], facility: true}
  - {id: aid-station, label: {ja: 医療救護所, en: aid station}, also: [避難所], facility: true}
  - {id: disaster-headquarters, label: {ja: 県災害対策本部, en: disaster headquarters}, desk: true, top: true}
  - {id: dmat, label: {ja: DMAT調整本部, en: DMAT headquarters}, also: [DMAT班], desk: true}
  - {id: dmat-base, label: {ja: DMAT活動拠点本部, en: DMAT base}, desk: true}
  - {id: dpat, label: {ja: DPAT調整本部, en: DPAT headquarters}, desk: true}
  - {id: medical-desk, label: {ja: 医療対策班, en: medical desk}, desk: true}
  - {id: supply-desk, label: {ja: 医療資材班, en: supply desk}, desk: true}
  - {id: sanitation-desk, label: {ja: 生活衛生班, en: sanitation desk}, desk: true}
  - {id: air-desk, label: {ja: 消防救急班, en: air operations desk}, also: [航空運用調整班], desk: true}
  - {id: dialysis-council, label: {ja: 透析連絡協議会, en: dialysis council}, desk: true}
  - {id: water-utility, label: {ja: 水道事業者, en: water utility}, also: [水道広域連合企業団], desk: true}
  - {id: association, label: {ja: 協定締結団体, en: partner association}, desk: true}
  - {id: wholesalers, label: {ja: 医薬品卸協同組合, en: wholesalers' association}, desk: true}
  - {id: fuel-dealers, label: {ja: 石油商業組合, en: fuel dealers' association}, desk: true}
  - {id: self-defense-forces, label: {ja: 自衛隊, en: Self-Defense Forces}, desk: true}
  - {id: national, label: {ja: 国・他の都道府県, en: state or other prefecture}, also: [国], desk: true, top: true}

topics:
  - {id: damage, words: [被害状況, 被災状況, 被害報告]}
  - {id: activity, words: [活動状況, 活動報告]}
  - {id: team, words: [派遣要請, 派遣依頼, 応援要請]}
  - {id: transfer, words: [転院, 患者搬送, 受入要請, 受け入れ要請]}
  - {id: air, words: [航空搬送, 広域医療搬送, ヘリ搬送, ドクターヘリ]}
  - {id: psychiatry, words: [精神科, DPAT]}
  - {id: supplies, words: [物資, 資機材, 資器材]}
  - {id: drugs, words: [医薬品]}
  - {id: blood, words: [輸血, 血液製剤]}
  - {id: water, words: [給水]}
  - {id: fuel, words: [燃料, 重油, 軽油]}
  - {id: dialysis, words: [透析]}

# 第2章 2 (2).
phases:
  - {id: acute, label: {ja: 急性期, en: acute}}
  - {id: subacute, label: {ja: 亜急性期, en: subacute}}
  - {id: recovery, label: {ja: 復興期, en: recovery}}

routes:
  # Water (第4章 2). That a facility asks the utility itself is our reading.
  - from: &facilities [base-hospital, psychiatric-base-hospital, psychiatric-hospital, hospital, dialysis-facility, clinic, aid-station]
    topics: [water]
    to: [water-utility]
    ours: true
  - {from: [water-utility], topics: [water], to: [sanitation-desk]}
  - {from: [sanitation-desk, headquarters], topics: [water], to: [disaster-headquarters]}
  - {from: [disaster-headquarters], topics: [water], to: [self-defense-forces]}

  # Fuel (第4章 3). Headquarters ranks the requests.
  - {from: *facilities, topics: [fuel], to: [headquarters]}
  - {from: [headquarters], topics: [fuel], to: [disaster-headquarters]}
  - {from: [disaster-headquarters], topics: [fuel], ask: [{kind: fuel-dealers}], to: [national]}

  # Air transport (第3章).
  - {from: [base-hospital], topics: [air, transfer], to: [dmat-base]}
  - {from: [base-hospital, dmat-base], topics: [air], to: [dmat]}
  - {from: *facilities, topics: [air], to: [dmat], ours: true}
  - {from: [dmat], topics: [air], to: [air-desk]}
  - {from: [air-desk], topics: [air], to: [national]}
  - {from: [air-desk], topics: [air], end: true}

  # Dialysis (第2章 4 (1)).
  - {from: [dialysis-facility], topics: [damage, dialysis], to: [dialysis-council]}
  - {from: [dialysis-council], topics: [damage, dialysis], to: [dmat]}
  - {from: [local-headquarters], topics: [dialysis], to: [dmat]}

  # Psychiatry (第2章).
  - {from: [psychiatric-base-hospital, psychiatric-hospital], topics: [psychiatry, transfer], to: [dpat]}
  - {from: [local-headquarters], topics: [psychiatry], to: [dpat], ours: true}
  - from: [dpat]
    topics: [psychiatry, transfer]
    ask: [{kind: psychiatric-base-hospital, within: headquarters}, {kind: base-hospital, within: headquarters}]

  # Drugs (第4章 1). The manual names the desk and the supplier, and leaves the path to another manual.
  - {from: [base-hospital, local-headquarters], topics: [drugs, supplies], to: [supply-desk], ours: true}
  - {from: [supply-desk], topics: [drugs, supplies], ask: [{kind: wholesalers}]}

  # Damage (第2章 2 (2)): base hospitals pass the health centre by.
  - {from: [base-hospital], topics: [damage], to: [dmat]}
  - {from: [base-hospital], to: [dmat], ours: true}
  - {from: [base-hospital], to: [headquarters], ours: true}
  - {from: [aid-station], to: [municipality], ours: true}
  - {from: *facilities, to: [local-headquarters]}
  - {from: [municipality], to: [local-headquarters], ours: true}
  - {from: [local-headquarters], topics: [damage], to: [medical-desk]}

  # The manual says who arranges transport by road, and not in what order hospitals are asked.
  - {from: [local-headquarters], topics: [transfer], ask: [{kind: base-hospital}], to: [dmat], ours: true}
  - {from: [dmat], topics: [transfer], ask: [{kind: base-hospital, within: headquarters}], ours: true}
  - {from: [dmat-base], to: [dmat]}

  - {from: [headquarters], topics: [team], ask: [{kind: association}], to: [national]}
  - {from: [headquarters], topics: [psychiatry], to: [national]}
  - {from: [headquarters], end: true}
  - {from: [local-headquarters, dmat, dpat, medical-desk, supply-desk, sanitation-desk], to: [headquarters]}

  # A partner has the last word on its own subject, and writes to headquarters on any other.
  - {from: [disaster-headquarters], topics: [water, fuel], end: true}
  - {from: [self-defense-forces], topics: [water], end: true}
  - {from: [national], topics: [team, psychiatry, air, fuel], end: true}
  - from: [disaster-headquarters, air-desk, dialysis-council, water-utility, association, wholesalers, fuel-dealers, self-defense-forces, national]
    to: [headquarters]
    ours: true

deadlines:
  acknowledge_within: {S: 10m, A: 1h, B: 6h, C: 24h}
  answer_within: {S: 30m, A: 4h, B: 24h, C: 72h}

capacity: {red: accept_red, yellow: accept_yellow}

activation: {intensity: "6-", areas: ["34"]}

# Clinics wait until the others are known to be safe (第2章 2 (2)). The waits are ours.
roll_call:
  label: {ja: 緊急時入力, en: First status report}
  from: [base-hospital, psychiatric-base-hospital, psychiatric-hospital, hospital, dialysis-facility]
  forms: [hiroshima/first, hiroshima/details, hiroshima/dialysis-status]
  within: 30m
# The manual wants updates at fixed times and names none. Ours come before its morning and evening meetings.
periodic:
  - id: status
    label: {ja: 定時報告, en: Status update}
    from: [base-hospital, psychiatric-base-hospital]
    forms: [hiroshima/details, hiroshima/first]
    phases: [acute]
    every: 12h
    at: 6h
    within: 1h

forms:
  # The items of EMIS, and the manual's three verdicts on a hospital.
  - id: hiroshima/first
    title: {ja: 緊急時入力, en: First status report}
    names: [発災直後情報]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: ward_collapse_risk, wire: 1}
      - {id: power_supplied, wire: 2}
      - {id: water_supplied, wire: 3}
      - {id: medical_gas_short, wire: 4}
      - {id: supplies_short, wire: 5}
      - {id: patient_surge, wire: 6}
      - {id: staff_short, wire: 7}
      - id: care
        wire: 8
        type: choice
        label: {ja: 病院の評価, en: Care goes on}
        options:
          - {id: continuing, wire: 1, label: {ja: 傷病者の受入, en: taking casualties}, also: [受入, 受入可能]}
          - {id: partial, wire: 2, label: {ja: 籠城, en: holding out}, trouble: true}
          - {id: evacuating, wire: 3, label: {ja: 病院避難, en: evacuating}, also: [避難], trouble: true}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hiroshima/details
    title: {ja: 詳細入力, en: Detailed status report}
    names: [詳細情報]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: ward_collapse_risk, wire: 1, type: flag, group: [施設の倒壊、または倒壊の恐れ, 倒壊の恐れ, 倒壊], label: {ja: 入院病棟, en: Ward collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
      - {id: emergency_room_collapse_risk, wire: 2}
      - {id: outpatient_collapse_risk, wire: 3}
      - {id: theatre_collapse_risk, wire: 4}
      - {id: power, wire: 5}
      - {id: power_remaining, wire: 6}
      - {id: water, wire: 7}
      - {id: water_remaining, wire: 8}
      - {id: medical_gas, wire: 9}
      - {id: medical_gas_remaining, wire: 10}
      - {id: gas_pipes_damaged, wire: 11}
      - {id: food, wire: 12}
      - {id: food_remaining, wire: 13}
      - {id: drugs, wire: 14}
      - {id: drugs_remaining, wire: 15}
      - {id: drugs_lacking, wire: 16}
      - {id: surgery_possible, wire: 17}
      - {id: dialysis_possible, wire: 18}
      - {id: beds_in_service, wire: 19}
      - {id: received_red, wire: 20}
      - {id: received_yellow, wire: 21}
      - {id: inpatients_red, wire: 22}
      - {id: inpatients_yellow, wire: 23}
      - {id: transfer_red, wire: 24}
      - {id: transfer_yellow, wire: 25}
      - {id: transfer_ventilated, wire: 26}
      - {id: transfer_oxygen, wire: 27}
      - {id: transfer_stretcher, wire: 28}
      - {id: transfer_escorted, wire: 34}
      - {id: severe_capacity, wire: 35}
      - {id: accept_red, wire: 36}
      - {id: accept_yellow, wire: 37}
      - {id: accept_ventilated, wire: 38}
      - {id: accept_oxygen, wire: 39}
      - {id: accept_stretcher, wire: 40}
      - {id: accept_escorted, wire: 41}
      - {id: outpatients, wire: 42}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hiroshima/dialysis-status
    title: {ja: 透析被害状況報告書, en: Dialysis status report}
    names: [透析被害状況報告]
    kind: status
    topic: dialysis
    priority: A
    fields:
      - {id: damage_extent, wire: 1}
      - {id: dialysis_possible, wire: 2, label: {ja: 透析診療の継続可否}}
      - {id: patients_can_attend, wire: 3, type: flag, label: {ja: 透析患者の通院可否, en: Patients can attend}, "yes": [可, 可能], "no": [不可, 不可能], trouble: false}
      - {id: power_supplied, wire: 4}
      - {id: water_supplied, wire: 5}
      - {id: power_hours, wire: 6}
      - {id: water_hours, wire: 7}
      - {id: accept_dialysis, wire: 8}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hiroshima/dialysis
    title: {ja: 透析患者受入要請書, en: Request to take over dialysis}
    names: [透析患者受入要請]
    kind: request
    topic: dialysis
    priority: S
    fields:
      - {id: dialysis_outpatients, wire: 1, type: count, label: {ja: 通院患者, en: Outpatients}, unit: 人, also: [外来患者], need: true}
      - {id: dialysis_inpatients, wire: 2, type: count, label: {ja: 入院患者, en: Inpatients}, unit: 人, need: true}
      - {id: period, wire: 3, label: {ja: 依頼期間}}
      - {id: transport_available, wire: 4}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hiroshima/team
    title: {ja: 保健医療活動チーム派遣要請書, en: Request for teams}
    names: [チーム派遣要請書, チーム派遣要請]
    kind: request
    topic: team
    priority: A
    fields:
      - {id: team_type, wire: 1, label: {ja: チーム内容}}
      - {id: teams, wire: 2, need: true}
      - {id: assembly_place, wire: 3, label: {ja: 参集拠点}}
      - {id: work_place, wire: 4, label: {ja: 配置先}}
      - {id: period, wire: 5}
      - {id: activity, wire: 6}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hiroshima/transfer
    title: {ja: 患者受入要請書, en: Request to receive patients}
    names: [患者受入要請, 転院搬送要請]
    kind: request
    topic: transfer
    priority: S
    fields:
      - {id: patients, wire: 1}
      - {id: transport_available, wire: 2}
      - {id: note, wire: 29, personal: true}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hiroshima/air
    title: {ja: 航空搬送要請書, en: Request for air transport}
    names: [航空搬送要請, 広域医療搬送要請]
    kind: request
    topic: air
    priority: S
    fields:
      - {id: patients, wire: 1}
      - {id: destination, wire: 2}
      - {id: landing_site, wire: 3, type: text, label: {ja: 離着陸場所, en: Landing site}}
      - {id: note, wire: 29, personal: true}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hiroshima/psychiatry
    title: {ja: 精神科患者移送要請書, en: Request to move psychiatric patients}
    names: [精神科患者移送要請]
    kind: request
    topic: psychiatry
    priority: S
    fields:
      - id: patients
        wire: 1
        columns:
          - {id: tag, wire: 1, label: {ja: 受付番号}}
          - {id: name, wire: 2}
          - {id: age, wire: 3}
          - {id: sex, wire: 4}
          - {id: admission, wire: 5, type: text, label: {ja: 入院形態, en: Kind of admission}, personal: true}
          - {id: symptoms, wire: 6}
      - {id: transport_available, wire: 2, label: {ja: 移送手段の有無}, also: [移送手段]}
      - {id: note, wire: 29, personal: true}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: hiroshima/drugs
    title: {ja: 医薬品等供給要請書, en: Request for drugs}
    names: [医薬品供給要請, 医薬品等供給要請]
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

  - id: hiroshima/water
    title: {ja: 給水要請書, en: Request for water}
    names: [応急給水要請書, 給水要請]
    kind: request
    topic: water
    priority: A
    fields:
      - {id: address, wire: 1}
      - {id: water_volume, wire: 2, label: {ja: 必要給水量}}
      - {id: water_tank_volume, wire: 3}
      - {id: water_hours, wire: 4}
      - {id: hose_length, wire: 5}
      - {id: gives_dialysis, wire: 6}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  # Parts 2 and 3. What is unreadable in the manual follows Tokyo's copy of the same sheet.
  - id: hiroshima/fuel
    title: {ja: 燃料調整シート, en: Request for fuel}
    names: [燃料要請書]
    kind: request
    topic: fuel
    priority: A
    fields:
      - {id: address, wire: 1}
      - {id: facility_number, wire: 2}
      - {id: usual_supplier, wire: 3}
      - {id: payer, wire: 4}
      - {id: fuel_type, wire: 5}
      - {id: fuel_volume, wire: 6}
      - {id: fuel_packing, wire: 7}
      - {id: wanted_by, wire: 8}
      - {id: tanker_limit, wire: 9}
      - {id: fuel_tank, wire: 10}
      - {id: fuel_tank_volume, wire: 11}
      - {id: fuel_tank_room, wire: 12}
      - {id: hose_length, wire: 13}
      - {id: fuel_inlet, wire: 14}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
