# Tokyo, after 災害時医療救護活動ガイドライン (第3版).
# The guideline gives no priorities and no reply deadlines: those are our own.
# A wire number is part of the wire format. Add new ones; never change or reuse one.
id: tokyo
name: {ja: 東京都, en: Tokyo}

kinds:
  - {id: headquarters, label: {ja: 東京都, en: headquarters}, also: [都, 東京都保健医療局], top: true}
  - {id: zone, label: {ja: 医療対策拠点, en: zone}}
  - {id: municipality, label: {ja: 区市町村, en: municipality}, also: [医療救護活動拠点]}
  - {id: base-hospital, label: {ja: 災害拠点病院, en: base hospital}, also: [拠点病院], facility: true}
  - {id: linked-hospital, label: {ja: 災害拠点連携病院, en: linked hospital}, also: [連携病院], facility: true}
  - {id: support-hospital, label: {ja: 災害医療支援病院, en: support hospital}, also: [支援病院], facility: true}
  - {id: clinic, label: {ja: 診療所, en: clinic}, also: [歯科診療所, 診療所等], facility: true}
  - {id: aid-station, label: {ja: 医療救護所, en: aid station}, also: [緊急医療救護所, 避難所医療救護所], facility: true}
  - {id: scu, label: {ja: SCU, en: air staging unit}, also: [航空搬送拠点臨時医療施設], desk: true}
  - {id: pharmacy-centre, label: {ja: 災害薬事センター, en: pharmacy centre}, desk: true}
  - {id: wholesaler, label: {ja: 卸売販売業者, en: wholesaler}, desk: true}
  - {id: local-association, label: {ja: 地区医師会等, en: local association}, also: [地区医師会], desk: true}
  - {id: association, label: {ja: 都医師会等, en: partner association}, also: [都医師会], desk: true}
  - {id: wholesalers, label: {ja: 災害時協力協定締結団体, en: wholesalers' association}, desk: true}
  - {id: blood-centre, label: {ja: 血液センター, en: blood centre}, also: [赤十字血液センター], desk: true}
  - {id: waterworks, label: {ja: 水道局, en: waterworks bureau}, desk: true}
  - {id: national, label: {ja: 国・他道府県, en: state or other prefecture}, also: [国, 他道府県], desk: true, top: true}

topics:
  - {id: damage, words: [被害状況, 被災状況, 被害報告]}
  - {id: activity, words: [活動状況, 活動報告]}
  - {id: team, words: [派遣要請, 派遣依頼, 応援要請]}
  - {id: transfer, words: [転院, 患者搬送, 搬送要請, 受入要請, 受け入れ要請]}
  - {id: supplies, words: [物資, 資機材, 資器材]}
  - {id: drugs, words: [医薬品]}
  - {id: blood, words: [輸血, 血液製剤]}
  - {id: water, words: [給水]}
  - {id: fuel, words: [燃料, 重油, 軽油]}
  - {id: dialysis, words: [透析]}

# 第1章 表3. Closing the zones is a decision (第3章), made here by changing the phase.
phases:
  - {id: onset, label: {ja: 発災直後, en: onset}}
  - {id: hyperacute, label: {ja: 超急性期, en: hyperacute}}
  - {id: acute, label: {ja: 急性期, en: acute}}
  - {id: subacute, label: {ja: 亜急性期, en: subacute}, closes: [zone]}
  - {id: chronic, label: {ja: 慢性期, en: chronic}, closes: [zone]}
  - {id: long-term, label: {ja: 中長期, en: long term}, closes: [zone]}

routes:
  # 第2章 第6節. The zone stands first, since an unread report follows the first addressee's line.
  - {from: [base-hospital], topics: [damage], phases: [onset, hyperacute, acute], to: [zone, headquarters, municipality]}
  - {from: [base-hospital], topics: [damage], to: [headquarters, municipality], ours: true}
  - {from: [base-hospital], forms: [tokyo/3-2, tokyo/5], to: [headquarters]}

  # 第2章 第10節: the zone has no part in drugs or blood. It does not say whom a hospital asks.
  - {from: [aid-station], topics: [drugs, supplies], to: [pharmacy-centre]}
  - {from: [base-hospital, linked-hospital, support-hospital, clinic], topics: &goods [drugs, supplies, blood], to: [municipality], ours: true}
  - {from: [base-hospital], topics: *goods, to: [headquarters], ours: true}
  - {from: [municipality], topics: [drugs, supplies], ask: [{kind: wholesaler}]}
  - {from: [municipality], topics: *goods, to: [headquarters]}

  - {from: [base-hospital], to: [zone]}
  - {from: [base-hospital], to: [headquarters], ours: true}
  - {from: [linked-hospital, support-hospital, clinic, aid-station, pharmacy-centre, local-association], to: [municipality]}

  # 第2章 第4節.
  - from: [municipality]
    topics: [transfer]
    ask:
      - {kind: base-hospital, within: zone, for: [red]}
      - {kind: linked-hospital, for: [yellow]}
      - {kind: support-hospital, for: [yellow]}
  - {from: [municipality], topics: [team], ask: [{kind: local-association}]}
  - {from: [municipality], to: [zone]}
  # The islands, and everyone once the zones have closed.
  - {from: [municipality], to: [headquarters]}

  # 第2章 第3節.
  - from: [zone]
    topics: [transfer]
    ask:
      - {kind: base-hospital, for: [red]}
      - {kind: municipality, for: [yellow]}
      - {kind: zone, within: headquarters}
  - {from: [zone, scu], to: [headquarters]}

  # 第2章 第2節. The order is meant for the 東京DMAT指定病院, which the directory does not tell apart.
  - {from: [headquarters], forms: [tokyo/3-1], group: [base-hospital], ours: true}
  - {from: [headquarters], forms: [tokyo/1], group: [zone]}
  - {from: [headquarters], forms: [tokyo/1], group: [municipality], ours: true}
  - {from: [headquarters], topics: [team], ask: [{kind: association}], to: [national]}
  - {from: [headquarters], topics: [transfer], ask: [{kind: zone}], to: [national]}
  - {from: [headquarters], topics: [drugs, supplies], to: [wholesalers]}
  - {from: [headquarters], topics: [blood], to: [blood-centre]}
  - {from: [headquarters], topics: [water], to: [waterworks]}
  - {from: [headquarters], topics: [fuel], to: [national]}
  - {from: [headquarters], end: true}

  # The guideline has headquarters itself ask other prefectures for blood.
  - {from: [blood-centre], topics: [blood], to: [national], ours: true}
  # A partner has the last word on its own subject, and writes to headquarters on any other.
  - {from: [blood-centre], topics: [blood], end: true}
  - {from: [wholesalers], topics: [drugs, supplies], end: true}
  - {from: [waterworks], topics: [water], end: true}
  - {from: [national], topics: [team, transfer, blood, fuel], end: true}
  - {from: [association], to: [headquarters]}
  - {from: [wholesaler, wholesalers, blood-centre, waterworks, national], to: [headquarters], ours: true}

# 第2章 第1節 (1).
links:
  topics: [damage, team, transfer]
  allow:
    - {between: [zone], and: [zone, scu]}
    - {between: [municipality, base-hospital], and: [municipality, base-hospital], within: zone}
    - {between: &local [linked-hospital, support-hospital, clinic, aid-station], and: *local, within: municipality}

deadlines:
  acknowledge_within: {S: 10m, A: 1h, B: 6h, C: 24h}
  answer_within: {S: 30m, A: 4h, B: 24h, C: 72h}

capacity: {red: accept_red, yellow: accept_yellow}

# The islands' six areas are left out.
activation: {intensity: "6-", areas: ["13"], except: ["354", "355", "356", "357", "358", "359"]}

# The waits and the hour are ours.
roll_call:
  label: {ja: 医療機関状況報告, en: Status report}
  from: [base-hospital, linked-hospital, support-hospital]
  forms: [tokyo/2-1, tokyo/2-2]
  within: 30m
periodic:
  - {id: aid-stations, label: {ja: 医療救護所の状況, en: Aid station report}, from: [aid-station], forms: [tokyo/aid-station], every: 24h, at: 17h, within: 2h}

forms:
  # Read and acknowledged only. What must be answered has a form of its own.
  - id: tokyo/1
    title: {ja: 様式1 災害時連絡用紙, en: Message sheet}
    names: [様式1, 災害時連絡用紙]
    kind: report
    priority: A
    fields:
      - {id: serial_number, wire: 1}
      - id: purpose
        wire: 2
        type: choice
        label: {ja: 区分, en: Purpose}
        options:
          - {id: urgent, wire: 1, label: {ja: 至急, en: urgent}, trouble: true}
          - {id: request, wire: 2, label: {ja: 要請, en: request}, trouble: true}
          - {id: report, wire: 3, label: {ja: 報告, en: report}}
          - {id: information, wire: 4, label: {ja: 情報提供, en: information}}
      - {id: heading, wire: 3, type: text, label: {ja: 件名, en: Subject}}
      - {id: message, wire: 4}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
      - {id: fax, wire: 32}

  - id: tokyo/2-1
    title: {ja: 様式2-1 医療機関状況報告書①, en: First status report}
    names: [様式2-1, 様式2, 医療機関状況報告書①, 緊急時入力, 発災直後情報]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: ward_collapse_risk, wire: 1}
      - {id: power_supplied, wire: 2}
      - {id: water_supplied, wire: 3, label: {ja: 水道の通常の供給}}
      - {id: medical_gas_short, wire: 4}
      - {id: supplies_short, wire: 5, label: {ja: 医薬品・衛生資器材の不足}}
      - {id: patient_surge, wire: 6}
      - {id: staff_short, wire: 7}
      - id: care
        wire: 8
        type: choice
        label: {ja: 医療継続の有無, en: Care goes on}
        options:
          - {id: continuing, wire: 1, label: {ja: 継続可, en: in full}}
          - {id: partial, wire: 2, label: {ja: 一部可, en: in part}, trouble: true}
          - {id: evacuating, wire: 3, label: {ja: 避難する, en: evacuating}, also: [避難], trouble: true}
      - {id: care_offered, wire: 9, type: text, label: {ja: 継続できる診療科, en: Departments still open}}
      - id: emis
        wire: 10
        type: choice
        label: {ja: EMISの状況, en: EMIS}
        options:
          - {id: unusable, wire: 1, label: {ja: 使用不能, en: unusable}}
          - {id: absent, wire: 2, label: {ja: 未設置, en: not installed}}
      - {id: serial_number, wire: 11}
      - {id: note, wire: 29, label: {ja: その他支援が必要な状況}}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
      - {id: fax, wire: 32}

  # The paper dates each section; here one time stands for all.
  - id: tokyo/2-2
    title: {ja: 様式2-2 医療機関状況報告書②, en: Detailed status report}
    names: [様式2-2, 医療機関状況報告書②, 詳細入力]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: ward_collapse_risk, wire: 1, type: flag, group: [施設の倒壊、または倒壊の恐れ, 倒壊の恐れ, 倒壊], label: {ja: 入院病棟, en: Ward collapsed or at risk}, "yes": [有], "no": [無], trouble: true}
      - {id: emergency_room_collapse_risk, wire: 2}
      - {id: outpatient_collapse_risk, wire: 3}
      - {id: theatre_collapse_risk, wire: 4}
      - {id: other_damage, wire: 5}
      - {id: power, wire: 6}
      - {id: power_remaining, wire: 7}
      - {id: water, wire: 8}
      - {id: water_remaining, wire: 9}
      - {id: medical_gas, wire: 10}
      - {id: medical_gas_remaining, wire: 11}
      - {id: gas_pipes_damaged, wire: 12, label: {ja: 配管破損有無}}
      - {id: food, wire: 13, label: {ja: 食料の使用状況}}
      - {id: food_remaining, wire: 14, group: [食料の使用状況]}
      - {id: drugs, wire: 15}
      - {id: drugs_remaining, wire: 16}
      - {id: drugs_lacking, wire: 17}
      - {id: surgery_possible, wire: 18}
      - {id: dialysis_possible, wire: 19}
      - {id: beds_in_service, wire: 20}
      - {id: received_red, wire: 21}
      - {id: received_yellow, wire: 22}
      - {id: inpatients_red, wire: 23}
      - {id: inpatients_yellow, wire: 24}
      - {id: transfer_red, wire: 25, group: &transfer [今後、転送が必要な患者数, 転送が必要な患者数]}
      - {id: transfer_yellow, wire: 26, group: *transfer}
      - {id: transfer_ventilated, wire: 27, group: *transfer}
      - {id: transfer_oxygen, wire: 28, group: *transfer}
      - {id: transfer_stretcher, wire: 34, group: *transfer}
      - {id: transfer_escorted, wire: 35, group: *transfer}
      - {id: severe_capacity, wire: 36}
      - {id: accept_red, wire: 37}
      - {id: accept_yellow, wire: 38}
      - {id: accept_ventilated, wire: 39}
      - {id: accept_oxygen, wire: 40}
      - {id: accept_stretcher, wire: 41}
      - {id: accept_escorted, wire: 42}
      - {id: outpatients, wire: 43}
      - {id: outpatient_hours_1, wire: 44}
      - {id: outpatient_hours_2, wire: 45}
      - {id: outpatient_hours_3, wire: 46}
      - {id: doctors_total, wire: 47}
      - {id: dmat_doctors_total, wire: 48}
      - {id: dmat_nurses_total, wire: 49}
      - {id: dmat_coordinators_total, wire: 50}
      - {id: doctors, wire: 51, type: count, label: {ja: 出勤医師数, en: Doctors present}, unit: 人}
      - {id: dmat_doctors, wire: 52}
      - {id: nurses, wire: 53, type: count, label: {ja: 出勤看護師数, en: Nurses present}, unit: 人}
      - {id: dmat_nurses, wire: 54}
      - {id: other_staff, wire: 55}
      - {id: dmat_other_staff, wire: 56}
      - {id: serial_number, wire: 57}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
      - {id: fax, wire: 32}

  # Each hospital acknowledges it, and answers with 様式3-2.
  - id: tokyo/3-1
    title: {ja: 様式3-1 東京DMAT待機要請書, en: Tokyo DMAT standby order}
    names: [様式3-1, 東京DMAT待機要請書]
    kind: report
    topic: activity
    priority: S
    fields:
      - {id: serial_number, wire: 1}
      - {id: note, wire: 29, label: {ja: 特記事項}}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
      - {id: fax, wire: 32}

  - id: tokyo/3-2
    title: {ja: 様式3-2 東京DMAT待機報告書, en: Tokyo DMAT standby report}
    names: [様式3-2, 東京DMAT待機報告書]
    kind: report
    topic: activity
    priority: S
    fields:
      - {id: dmat_ready, wire: 1, type: flag, label: {ja: 東京DMATの待機状況, en: Ready to go out}, "yes": [出場可能, 可能, 可], "no": [出場不可, 不可], also: [待機状況]}
      - {id: teams, wire: 2, label: {ja: 出場可能数}, unit: 班}
      - {id: serial_number, wire: 3}
      - {id: note, wire: 29, label: {ja: 特記事項}}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
      - {id: fax, wire: 32}

  - id: tokyo/4
    title: {ja: 様式4 医療チーム等派遣要請書, en: Request for teams}
    names: [様式4, 医療チーム等派遣要請書, 医療チーム派遣要請書]
    kind: request
    topic: team
    priority: A
    fields:
      - {id: team_type, wire: 1}
      - {id: teams, wire: 2, label: {ja: 必要チーム数}, unit: 班, need: true}
      - {id: assembly_place, wire: 3}
      - {id: address, wire: 4}
      - {id: period, wire: 5, label: {ja: 活動予定時間}}
      - {id: work_place, wire: 6, label: {ja: 活動予定場所}}
      - {id: activity, wire: 7}
      - {id: serial_number, wire: 8}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
      - {id: fax, wire: 32}

  - id: tokyo/5
    title: {ja: 様式5 医療チーム編成・参集報告書, en: Team roster}
    names: [様式5, 医療チーム編成・参集報告書, 医療チーム編成報告書, 医療チーム参集報告書]
    kind: report
    topic: activity
    priority: A
    fields:
      - id: roster_stage
        wire: 1
        type: choice
        label: {ja: 報告区分, en: Stage}
        options:
          - {id: formed, wire: 1, label: {ja: 編成, en: formed}}
          - {id: assembled, wire: 2, label: {ja: 参集, en: assembled}}
      - {id: organization, wire: 2, label: {ja: 団体名}}
      - id: members
        wire: 3
        type: rows
        label: {ja: 構成メンバー, en: Member}
        columns:
          - {id: name, wire: 1, type: text, label: {ja: 氏名, en: Name}, personal: true}
          - {id: profession, wire: 2, type: text, label: {ja: 職種, en: Profession}}
          - {id: speciality, wire: 3, type: text, label: {ja: 専門・資格, en: Speciality}}
      - {id: leader, wire: 4, type: text, label: {ja: リーダー, en: Leader}, personal: true}
      - {id: mobile, wire: 5, type: text, label: {ja: 携帯電話番号, en: Mobile}}
      - {id: satellite_phone, wire: 6, type: text, label: {ja: 衛星携帯電話番号, en: Satellite phone}}
      - {id: equipment, wire: 7, type: text, label: {ja: 資器材, en: Equipment}, also: [資器材情報]}
      - {id: vehicle, wire: 8, type: text, label: {ja: 移動手段, en: Means of travel}}
      - {id: serial_number, wire: 9}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
      - {id: fax, wire: 32}
      - {id: email, wire: 33}

  - id: tokyo/6
    title: {ja: 様式6 医療チーム等参集受付簿, en: Register of arrived teams}
    names: [様式6, 医療チーム等参集受付簿]
    kind: report
    topic: activity
    priority: B
    fields:
      - id: arrivals
        wire: 1
        type: rows
        label: {ja: 参集チーム, en: Team}
        columns:
          - {id: leader, wire: 1, type: text, label: {ja: 代表者名, en: Leader}, personal: true}
          - {id: organization, wire: 2, label: {ja: 所属}}
          - {id: people, wire: 3, type: count, label: {ja: 人数, en: People}, unit: 人}
          - {id: arrived_at, wire: 4, type: text, label: {ja: 到着日時, en: Arrived at}}
          - {id: note, wire: 5, type: text, label: {ja: 備考, en: Remarks}}
      - {id: serial_number, wire: 2}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: tokyo/7
    title: {ja: 様式7 医療搬送要請書, en: Request to receive patients}
    names: [様式7, 様式7-1, 医療搬送要請書]
    kind: request
    topic: transfer
    priority: S
    fields:
      - id: patients
        wire: 1
        columns:
          - {id: tag, wire: 1, label: {ja: No.}, also: [番号]}
          - {id: age, wire: 2}
          - {id: sex, wire: 3}
          - id: triage
            wire: 4
            label: {ja: 分類}
            options:
              - {id: red, wire: 1, label: {ja: 赤, en: red}, also: [赤タグ, 重症], trouble: true}
              - {id: yellow, wire: 2, label: {ja: 黄, en: yellow}, also: [黄タグ, 黄色, 中等症]}
          - {id: name, wire: 5, label: {ja: 患者氏名}, also: [患者氏名(カナ)]}
          - {id: symptoms, wire: 6, label: {ja: 傷病名・特記事項}, also: [傷病名]}
      - {id: serial_number, wire: 2}
      - {id: note, wire: 29, personal: true}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
      - {id: fax, wire: 32}

  # STEP1 only. The directory knows the kind of hospital; the hours of water left are a remark on the paper.
  - id: tokyo/8
    title: {ja: 様式8 応急給水要請書, en: Request for water}
    names: [様式8, 応急給水要請書, 応急給水要請書兼応急給水作業指示書]
    kind: request
    topic: water
    priority: A
    fields:
      - {id: address, wire: 1}
      - {id: water_volume, wire: 2}
      - {id: hose_length, wire: 3}
      - {id: gives_dialysis, wire: 4}
      - {id: other_water_source, wire: 5, type: flag, label: {ja: 井戸水など代替水源, en: Has another source}, "yes": [有], "no": [無], also: [代替水源]}
      - {id: water_tank_volume, wire: 6}
      - id: water_tank
        wire: 7
        type: choice
        label: {ja: 受水槽形態, en: Water tank}
        options:
          - {id: above_ground, wire: 1, label: {ja: 地上, en: above ground}}
          - {id: underground, wire: 2, label: {ja: 地下, en: underground}}
          - {id: other, wire: 3, label: {ja: その他, en: other}}
      - id: power
        wire: 8
        label: {ja: 施設の通電状況}
        also: [通電状況]
        options:
          - {id: outage, wire: 1, label: {ja: 停電中, en: out}, also: [停電], trouble: true, hours: 0}
          - {id: generator, wire: 2, label: {ja: 非常用発電装置稼働中, en: on a generator}, also: [発電機使用中, 自家発電], trouble: true}
          - {id: normal, wire: 3, label: {ja: 異常なし, en: normal}, also: [正常]}
      - {id: power_hours, wire: 9, label: {ja: 稼働可能時間}}
      - {id: water_hours, wire: 10}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31, label: {ja: 連絡先電話}}

  # Parts 2 and 3.
  - id: tokyo/9
    title: {ja: 様式9 燃料調整シート, en: Request for fuel}
    names: [様式9, 燃料調整シート]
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

  # The rest are ours: the guideline gives the route and no form.
  - id: tokyo/drugs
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

  - id: tokyo/blood
    title: {ja: 血液製剤供給要請書, en: Request for blood}
    names: [血液製剤供給要請, 輸血用血液供給要請]
    kind: request
    topic: blood
    priority: S
    fields:
      - id: items
        wire: 1
        label: {ja: 要請血液製剤, en: Blood product}
        columns:
          - {id: name, wire: 1, label: {ja: 製剤名}}
          - {id: spec, wire: 2, label: {ja: 血液型, en: Blood group}}
          - {id: quantity, wire: 3}
          - {id: unit, wire: 4}
          - {id: note, wire: 5}
      - {id: handover_place, wire: 2}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}

  - id: tokyo/aid-station
    title: {ja: 医療救護所状況報告書, en: Aid station report}
    names: [医療救護所状況報告, 救護所状況入力]
    kind: report
    topic: activity
    priority: B
    fields:
      - {id: patients_seen, wire: 1, type: count, label: {ja: 診療患者数, en: Patients seen}, unit: 人}
      - {id: doctors, wire: 2}
      - {id: nurses, wire: 3}
      - {id: supplies_short, wire: 4}
      - {id: note, wire: 29}
      - {id: contact, wire: 30}
      - {id: phone, wire: 31}
