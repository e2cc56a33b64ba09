# Kyoto City, after 医療救護活動マニュアル（震災対策編）.
# The priorities, and 本日中 and 明日中, are the manual's (様式6). The other deadlines are our own.
# A wire number is part of the wire format. Add new ones; never change or reuse one.
id: kyoto
name: {ja: 京都市, en: Kyoto City}

kinds:
  - {id: prefecture, label: {ja: 府保健医療福祉調整本部, en: prefecture}, also: [府本部], top: true}
  - {id: headquarters, label: {ja: 市救急医療調整班, en: city headquarters}, also: [市調整班, 連絡・記録係], top: true}
  - {id: ward, label: {ja: 区・支所災害対策本部, en: ward}, also: [区, 支所]}
  - {id: base-hospital, label: {ja: 災害拠点病院, en: base hospital}, facility: true}
  - {id: hospital, label: {ja: 病院, en: hospital}, facility: true}
  - {id: dialysis-facility, label: {ja: 透析医療機関, en: dialysis facility}, facility: true}
  - {id: clinic, label: {ja: 診療所, en: clinic}, facility: true}
  - {id: shelter, label: {ja: 避難所, en: shelter}, also: [福祉避難所, 救護所], facility: true}
  - {id: welfare-office, label: {ja: 福祉施設所管課, en: welfare office}, also: [要配慮者支援班], desk: true}
  - {id: medical-desk, label: {ja: 医療係, en: medical desk}, desk: true}
  - {id: shelter-desk, label: {ja: 避難所・福祉施設係, en: shelter desk}, desk: true}
  - {id: supply-desk, label: {ja: 医薬品・資器材等調達係, en: supply desk}, also: [調達係], desk: true}
  - {id: general-desk, label: {ja: 統括係, en: general desk}, desk: true}
  - {id: dmat-base, label: {ja: DMAT活動拠点本部, en: DMAT base}, desk: true}
  - {id: association, label: {ja: 府医師会, en: medical association}, desk: true}
  - {id: local-association, label: {ja: 地区医師会, en: local medical association}, desk: true}

topics:
  - {id: damage, words: [被害状況, 被災状況, 被害報告]}
  - {id: activity, words: [活動状況, 活動報告]}
  - {id: team, words: [派遣要請, 派遣依頼, 応援要請]}
  - {id: transfer, words: [転院, 患者搬送, 搬送要請, 受入要請, 受け入れ要請]}
  - {id: shelter, words: [避難所状況, 避難所情報]}
  - {id: supplies, words: [物資, 資機材, 資器材]}
  - {id: drugs, words: [医薬品]}
  - {id: blood, words: [輸血, 血液製剤]}
  - {id: water, words: [給水]}
  - {id: fuel, words: [燃料, 重油, 軽油]}
  - {id: dialysis, words: [透析]}

phases:
  - {id: acute, label: {ja: 急性期, en: the first 72 hours}}
  - {id: first-week, label: {ja: 72時間以降, en: to the seventh day}}
  - {id: later, label: {ja: 8日目以降, en: from the eighth day}}

routes:
  - {from: [base-hospital], to: [prefecture]}
  # A ward does not relay a facility's call for help (区・支所 ①). The desk is our choice.
  - {from: [hospital, dialysis-facility, clinic], topics: [team, transfer], to: [medical-desk], copy: [headquarters], ours: true}
  - {from: [hospital, dialysis-facility, clinic], topics: [team, transfer], to: [headquarters]}
  - {from: [hospital, dialysis-facility, clinic, shelter, local-association], to: [ward]}

  # The desks by subject (活動編, 情報整理係). The gateway does the sorting, so 連絡・記録係 gets a copy.
  - {from: [ward], topics: [team], ask: [{kind: local-association}]}
  - {from: &offices [ward, welfare-office], topics: [team, shelter], to: [shelter-desk], copy: [headquarters]}
  - {from: *offices, topics: [damage, transfer], to: [medical-desk], copy: [headquarters]}
  - {from: *offices, topics: [activity, dialysis], to: [medical-desk], copy: [headquarters], ours: true}
  - {from: *offices, topics: [drugs, supplies], to: [supply-desk], copy: [headquarters]}
  - {from: *offices, to: [general-desk], copy: [headquarters]}
  - {from: *offices, to: [headquarters]}

  # 活動編, 医療係. The manual names three to ask for teams; their order is ours.
  - {from: [shelter-desk], topics: [team], to: [medical-desk]}
  - {from: [medical-desk], topics: [team], ask: [{kind: dmat-base}, {kind: association}], to: [prefecture]}
  - {from: [medical-desk], topics: [transfer], ask: [{kind: dmat-base}], to: [prefecture], ours: true}
  - {from: [medical-desk, shelter-desk, supply-desk, general-desk, association], to: [headquarters], ours: true}

  - {from: [headquarters], topics: [team, shelter], to: [prefecture]}
  - {from: [headquarters], topics: [transfer, supplies, drugs, blood, water, fuel, dialysis], to: [prefecture], ours: true}
  - {from: [headquarters, prefecture], end: true}
  - {from: [dmat-base], to: [prefecture]}

deadlines:
  acknowledge_within: {S: 10m, A: 1h, B: 6h, C: 24h}
  answer_within: {S: 30m, A: 4h, B: 24h, C: 72h}
  answer_by: {A: today, B: tomorrow}

capacity: {red: accept_red, yellow: accept_yellow}

# The city's eleven wards.
activation:
  intensity: "6-"
  areas: ["2610100", "2610200", "2610300", "2610400", "2610500", "2610600", "2610700", "2610800", "2610900", "2611000", "2611100"]

# Clinics are surveyed from 72 hours on, through 様式3. The waits are ours, and the hour, set before the 17:00 meeting.
roll_call: {label: {ja: 被害状況報告, en: Status report}, from: [hospital, dialysis-facility], forms: [kyoto/2], within: 30m}
periodic:
  - {id: clinics, label: {ja: 診療所リスト, en: List of clinics}, from: [ward], forms: [kyoto/3], phases: [first-week, later], every: 24h, at: 15h, within: 1h}
  - {id: teams, label: {ja: 救護班等活動状況一覧, en: List of teams}, from: [ward], forms: [kyoto/5], every: 24h, at: 15h, within: 1h}

forms:
  # Without the columns that a disaster does not change. The EMIS column is ours, for the ward's tick.
  - id: kyoto/1
    title: {ja: 様式1 区・支所病院・透析医療機関リスト, en: List of hospitals}
    names: [様式1, 区・支所病院・透析医療機関リスト, 病院・透析医療機関リスト]
    kind: report
    topic: damage
    priority: A
    fields:
      - id: facilities
        wire: 1
        type: rows
        label: {ja: 施設, en: Facility}
        columns:
          - {id: name, wire: 1, type: text, label: {ja: 施設名称, en: Name}}
          - {id: address, wire: 2, label: {ja: 所在地}}
          - {id: beds, wire: 3, type: count, label: {ja: 総病床数, en: Beds}, unit: 床}
          - {id: phone, wire: 4}
          - {id: emis_entered, wire: 5, type: flag, label: {ja: EMIS入力, en: Entered in EMIS}, "yes": [済, 入力済], "no": [未, 未入力], trouble: false}
          - {id: note, wire: 6, type: text, label: {ja: 備考, en: Remarks}}
      - {id: contact, wire: 30}

  - id: kyoto/2
    title: {ja: 様式2 病院・診療所等被害状況報告書, en: Status report}
    names: [様式2, 病院・診療所等被害状況報告書, 被害状況報告書]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: help_needed, wire: 1, type: flag, label: {ja: 支援要否, en: Needs help}, "yes": [要, 必要], "no": [否, 不要], trouble: true}
      - {id: ward_collapse_risk, wire: 2, type: flag, group: [施設の倒壊、または倒壊の恐れ, 倒壊の恐れ, 倒壊], label: {ja: 入院病棟, en: Ward collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
      - {id: emergency_room_collapse_risk, wire: 3}
      - {id: outpatient_collapse_risk, wire: 4}
      - {id: theatre_collapse_risk, wire: 5}
      - {id: power, wire: 6}
      - {id: power_remaining, wire: 7}
      # The form does not define なし. We take it as no water, so that a person looks.
      - {id: water_supplied, wire: 8, label: {ja: 水道の使用状況}, "yes": [あり], "no": [なし], also: [水道]}
      - {id: water_remaining, wire: 9}
      - {id: gas_pipes_damaged, wire: 10, label: {ja: 配管破損有無}}
      - {id: medical_gas_short, wire: 11}
      - {id: medical_gas_remaining, wire: 12, group: [医療ガスの不足]}
      - {id: food, wire: 13}
      - {id: food_remaining, wire: 14}
      - {id: drugs, wire: 15, label: {ja: 医薬品・衛生資器材の不足}}
      - {id: drugs_remaining, wire: 16, group: [医薬品・衛生資器材の不足]}
      - {id: drugs_lacking, wire: 17}
      - {id: surgery_possible, wire: 18}
      - {id: dialysis_possible, wire: 19}
      - {id: received_red, wire: 20}
      - {id: received_yellow, wire: 21}
      - {id: inpatients_red, wire: 22}
      - {id: inpatients_yellow, wire: 23}
      - {id: transfer_red, wire: 24, group: &transfer [今後、転送が必要な患者数, 転送が必要な患者数]}
      - {id: transfer_yellow, wire: 25, group: *transfer}
      - {id: transfer_ventilated, wire: 26, group: *transfer}
      - {id: transfer_oxygen, wire: 27, group: *transfer}
      - {id: transfer_stretcher, wire: 28, group: *transfer}
      - {id: transfer_escorted, wire: 34, group: *transfer}
      - {id: severe_capacity, wire: 35}
      - {id: accept_red, wire: 36}
      - {id: accept_yellow, wire: 37}
      - {id: accept_ventilated, wire: 38}
      - {id: accept_oxygen, wire: 39}
      - {id: accept_stretcher, wire: 40}
      - {id: accept_escorted, wire: 41}
      - {id: outpatients, wire: 42}
      - {id: outpatient_hours_1, wire: 43, label: {ja: 時間帯}}
      - {id: doctors, wire: 44, type: count, label: {ja: 出勤医師数, en: Doctors present}, unit: 人}
      - {id: dmat_doctors, wire: 45}
      - {id: nurses, wire: 46, type: count, label: {ja: 出勤看護師数, en: Nurses present}, unit: 人}
      - {id: dmat_nurses, wire: 47}
      - {id: other_staff, wire: 48}
      - {id: dmat_other_staff, wire: 49}
      - {id: note, wire: 29, label: {ja: その他支援が必要な状況}, also: [memo]}
      - {id: contact, wire: 30, label: {ja: 記載者}}
      - {id: phone, wire: 31}

  # The column headings are unreadable in the manual, and so are ours. 未確認 is a state left absent.
  - id: kyoto/3
    title: {ja: 様式3 区・支所診療所リスト, en: List of clinics}
    names: [様式3, 区・支所診療所リスト, 診療所リスト]
    kind: report
    topic: damage
    priority: B
    fields:
      - id: facilities
        wire: 1
        type: rows
        label: {ja: 診療所, en: Clinic}
        columns:
          - {id: name, wire: 1, type: text, label: {ja: 施設名称, en: Name}, also: [診療所名]}
          - id: clinic_state
            wire: 2
            type: choice
            label: {ja: 診療状況, en: State}
            options:
              - {id: open, wire: 1, label: {ja: 診察可, en: open}, also: [診療可能, 診療可]}
              - {id: closed, wire: 2, label: {ja: 休診, en: closed}, also: [診療不可], trouble: true}
          - {id: confirmed_at, wire: 3, type: text, label: {ja: 確認日時, en: Confirmed at}}
          - {id: note, wire: 4, type: text, label: {ja: 備考, en: Remarks}}
      - {id: contact, wire: 30}

  # Each day's cell is the place of work.
  - id: kyoto/5
    title: {ja: 様式5 救護班等活動状況一覧, en: List of teams at work}
    names: [様式5, 救護班等活動状況一覧]
    kind: report
    topic: activity
    priority: B
    fields:
      - {id: period, wire: 1, label: {ja: 期間}}
      - id: team_places
        wire: 2
        type: rows
        label: {ja: 救護班, en: Team}
        columns:
          - {id: name, wire: 1, type: text, label: {ja: チーム名, en: Team}}
          - {id: day_1, wire: 2, type: text, label: {ja: 1日目, en: Day 1}}
          - {id: day_2, wire: 3, type: text, label: {ja: 2日目, en: Day 2}}
          - {id: day_3, wire: 4, type: text, label: {ja: 3日目, en: Day 3}}
          - {id: day_4, wire: 5, type: text, label: {ja: 4日目, en: Day 4}}
          - {id: day_5, wire: 6, type: text, label: {ja: 5日目, en: Day 5}}
          - {id: day_6, wire: 7, type: text, label: {ja: 6日目, en: Day 6}}
          - {id: day_7, wire: 8, type: text, label: {ja: 7日目, en: Day 7}}
          - {id: note, wire: 9, type: text, label: {ja: 特記事項, en: Remarks}}
      - {id: contact, wire: 30}

  # An envelope: its subject gives the topic, and its 緊急性 is the priority.
  - id: kyoto/6
    title: {ja: 様式6 情報伝達記録用紙, en: Message sheet}
    names: [様式6, 情報伝達記録用紙]
    kind: request
    priority: A
    request_if: answer_needed
    fields:
      - {id: message, wire: 1, label: {ja: 連絡内容}}
      - {id: answer_needed, wire: 2, type: flag, label: {ja: 対応要否, en: Needs action}, "yes": [要, 必要], "no": [否, 不要]}
      - {id: note, wire: 29, label: {ja: その他(メモ)}, also: [メモ]}
      - {id: contact, wire: 30, label: {ja: 記入者}}
      - {id: phone, wire: 31, label: {ja: 連絡先}}

  # The rest are ours: the manual gives the route and no form.
  - id: kyoto/team
    title: {ja: 救護班派遣要請書, en: Request for teams}
    names: [救護班派遣要請, 継続派遣要請]
    kind: request
    topic: team
    priority: A
    fields:
      - {id: teams, wire: 1, label: {ja: 救護班数}, unit: 班, need: true}
      - {id: team_type, wire: 2}
      - {id: work_place, wire: 3, label: {ja: 派遣先}, also: [避難所の名称・場所]}
      - {id: period, wire: 4}
      - {id: activity, wire: 5}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: kyoto/drugs
    title: {ja: 医薬品・資器材等調達依頼書, en: Request for drugs or equipment}
    names: [医薬品・資器材等調達依頼, 医薬品調達依頼, 医薬品供給要請]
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
