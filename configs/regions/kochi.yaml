# Kochi, after 高知県の医療救護活動マニュアル (第4, マニュアル1-5).
# The manual gives no priorities and no reply deadlines: those are our own.
# A wire number is part of the wire format. Add new ones; never change or reuse one.
id: kochi
name: {ja: 高知県, en: Kochi}

kinds:
  - {id: aid-station, label: {ja: 医療救護所, en: aid station}, also: [救護所], facility: true}
  - {id: relief-hospital, label: {ja: 救護病院, en: relief hospital}, facility: true}
  - {id: base-hospital, label: {ja: 災害拠点病院, en: base hospital}, facility: true}
  - {id: wide-base-hospital, label: {ja: 広域的な災害拠点病院, en: wide-area base hospital}, facility: true}
  - {id: municipality, label: {ja: 市町村災害対策本部, en: municipality}, also: [市町村本部, 市町村]}
  - {id: branch, label: {ja: 県医療支部, en: branch}, also: [支部]}
  - {id: headquarters, label: {ja: 県医療本部, en: headquarters}, also: [本部], top: true}
  - {id: other, label: {ja: その他医療機関, en: other medical body}, also: [その他], facility: true}
  # Not a desk, since each of several is asked in turn.
  - {id: stockpile, label: {ja: 医薬品等備蓄医療機関, en: drug stockpile}, also: [備蓄医療機関]}
  - {id: disaster-headquarters, label: {ja: 県災害対策本部, en: disaster headquarters}, desk: true, top: true}
  - {id: blood-centre, label: {ja: 血液センター, en: blood centre}, also: [赤十字血液センター], desk: true}
  - {id: wholesalers, label: {ja: 医薬品卸業協会, en: wholesalers' association}, also: [衛生材料協会], desk: true}
  - {id: association, label: {ja: 協定締結団体, en: partner association}, desk: true}
  - {id: national, label: {ja: 国・他の都道府県, en: state or other prefecture}, also: [国, 他の都道府県], desk: true, top: true}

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

# The manual speaks of 災害急性期 and after, and gives neither a length.
phases:
  - {id: acute, label: {ja: 急性期, en: acute}}
  - {id: subacute, label: {ja: 急性期以降, en: after the acute phase}}

routes:
  # The branch makes the EMIS entry (マニュアル4).
  - {from: [relief-hospital], forms: [kochi/1, kochi/2], to: [municipality], copy: [branch]}
  - {from: [aid-station, relief-hospital], to: [municipality]}

  - {from: [municipality], topics: [transfer], ask: [{kind: relief-hospital}]}
  - {from: [base-hospital, municipality], to: [branch]}

  # マニュアル2 3.
  - {from: [branch], topics: [transfer], ask: [{kind: base-hospital}, {kind: relief-hospital}]}
  - {from: [branch], topics: [team], ask: [{kind: base-hospital}, {kind: municipality}]}
  - {from: [branch], topics: [drugs], ask: [{kind: stockpile}, {kind: municipality}]}
  - {from: [wide-base-hospital, branch], to: [headquarters]}

  # マニュアル1 3.
  - {from: [headquarters], forms: [kochi/7], to: [association]}
  - {from: [headquarters], topics: [transfer], ask: [{kind: wide-base-hospital}, {kind: base-hospital}], to: [national]}
  - {from: [headquarters], topics: [team], ask: [{kind: wide-base-hospital}, {kind: base-hospital}, {kind: association}], to: [national]}
  - {from: [headquarters], topics: [drugs], ask: [{kind: stockpile}, {kind: branch}, {kind: wholesalers}], to: [national]}
  - {from: [headquarters], topics: [blood], to: [blood-centre]}
  - {from: [headquarters], topics: [water], to: [disaster-headquarters]}
  # The manual names 電気, ガス and 水道 "and the like".
  - {from: [headquarters], topics: [fuel], to: [disaster-headquarters], ours: true}
  - {from: [headquarters], end: true}

  # A partner has the last word on its own subject, and writes to headquarters on any other.
  - {from: [disaster-headquarters], topics: [water, fuel], end: true}
  - {from: [blood-centre], topics: [blood], end: true}
  - {from: [association], topics: [team], end: true}
  - {from: [national], topics: [transfer, team, drugs], end: true}
  - {from: [disaster-headquarters, blood-centre, wholesalers, association, national], to: [headquarters], ours: true}

deadlines:
  acknowledge_within: {S: 10m, A: 1h, B: 6h, C: 24h}
  answer_within: {S: 30m, A: 4h, B: 24h, C: 72h}

capacity: {red: accept_red, yellow: accept_yellow, green: accept_green}

activation: {intensity: "6-", areas: ["39"]}

# The waits are ours, as is ending the four-hour reports with the acute phase.
roll_call: {label: {ja: 発災直後情報, en: First status report}, forms: [kochi/1, kochi/2, kochi/3], within: 30m}
periodic:
  - id: activity
    label: {ja: 医療救護活動状況報告, en: Activity report}
    from: [aid-station, relief-hospital, base-hospital, wide-base-hospital]
    forms: [kochi/3]
    phases: [acute]
    every: 4h
    within: 1h

forms:
  - id: kochi/1
    title: {ja: 共通様式1 発災直後情報, en: First status report}
    names: [共通様式1, 様式1, 発災直後情報, 緊急時入力]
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
      - &note {id: note, wire: 29}
      - &contact {id: contact, wire: 30}
      - &phone {id: phone, wire: 31}
      - &fax {id: fax, wire: 32}
      - {id: email, wire: 33}

  - id: kochi/2
    title: {ja: 共通様式2 詳細情報, en: Detailed status report}
    names: [共通様式2, 様式2, 共通様式2-1, 共通様式2-2, 詳細情報, 詳細入力]
    kind: status
    topic: damage
    priority: A
    fields:
      - {id: report_number, wire: 1, type: count, label: {ja: 第N報, en: Report number}}
      - {id: ward_collapse_risk, wire: 2, type: flag, group: [施設の倒壊、または倒壊の恐れ, 倒壊の恐れ, 倒壊], label: {ja: 入院病棟, en: Ward collapsed or at risk}, "yes": [有], "no": [無], trouble: true, also: [病棟]}
      - {id: emergency_room_collapse_risk, wire: 3}
      - {id: outpatient_collapse_risk, wire: 4}
      - {id: theatre_collapse_risk, wire: 5}
      - {id: other_damage, wire: 33}
      - {id: power, wire: 6}
      - {id: power_remaining, wire: 7}
      - {id: water, wire: 8}
      - {id: water_remaining, wire: 9}
      - {id: medical_gas, wire: 10}
      - {id: medical_gas_remaining, wire: 11}
      - {id: gas_pipes_damaged, wire: 12}
      - {id: food, wire: 13}
      - {id: food_remaining, wire: 14}
      - {id: drugs, wire: 15}
      - {id: drugs_remaining, wire: 16}
      - {id: drugs_lacking, wire: 34}
      - {id: surgery_possible, wire: 17}
      - {id: dialysis_possible, wire: 18}
      - {id: beds_in_service, wire: 19}
      - {id: received_red, wire: 20}
      - {id: received_yellow, wire: 21}
      - {id: inpatients_red, wire: 22}
      - {id: inpatients_yellow, wire: 23}
      - {id: transfer_red, wire: 24}
      - {id: transfer_yellow, wire: 25}
      - {id: transfer_ventilated, wire: 35}
      - {id: transfer_oxygen, wire: 36}
      - {id: transfer_stretcher, wire: 37}
      - {id: transfer_escorted, wire: 38}
      - {id: severe_capacity, wire: 39}
      - {id: accept_red, wire: 26}
      - {id: accept_yellow, wire: 27}
      - {id: accept_ventilated, wire: 40}
      - {id: accept_oxygen, wire: 41}
      - {id: accept_stretcher, wire: 42}
      - {id: accept_escorted, wire: 43}
      - {id: outpatients, wire: 28}
      - {id: outpatient_hours_1, wire: 44}
      - {id: outpatient_hours_2, wire: 45}
      - {id: outpatient_hours_3, wire: 46}
      - {id: doctors_total, wire: 47}
      - {id: dmat_doctors_total, wire: 48}
      - {id: dmat_nurses_total, wire: 49}
      - {id: dmat_coordinators_total, wire: 50}
      - {id: doctors, wire: 51, type: count, label: {ja: 出勤医師数, en: Doctors present}, unit: 人, also: [出勤医師]}
      - {id: dmat_doctors, wire: 52}
      - {id: nurses, wire: 53, type: count, label: {ja: 出勤看護師数, en: Nurses present}, unit: 人, also: [出勤看護師]}
      - {id: dmat_nurses, wire: 54}
      - {id: other_staff, wire: 55}
      - {id: dmat_other_staff, wire: 56}
      - *note
      - *contact
      - *phone
      - *fax

  - id: kochi/3
    title: {ja: 共通様式3 医療救護活動状況報告, en: Activity report}
    names: [共通様式3, 様式3, 医療救護活動状況報告, 活動状況報告, 医療救護活動状況報告書]
    kind: report
    topic: activity
    priority: B
    fields:
      - {id: period_date, wire: 1, type: text, label: {ja: 報告対象期間, en: Day reported on}, also: [報告対象日, 対象期間]}
      - id: window
        wire: 2
        type: choice
        label: {ja: 時間帯, en: Four-hour window}
        also: [報告時間帯, 対象時間帯]
        options:
          - {id: 00-04, wire: 1, label: {ja: "0:00～4:00"}, also: [0時～4時, "00:00～04:00"]}
          - {id: 04-08, wire: 2, label: {ja: "4:00～8:00"}, also: [4時～8時, "04:00～08:00"]}
          - {id: 08-12, wire: 3, label: {ja: "8:00～12:00"}, also: [8時～12時, "08:00～12:00"]}
          - {id: 12-16, wire: 4, label: {ja: "12:00～16:00"}, also: [12時～16時]}
          - {id: 16-20, wire: 5, label: {ja: "16:00～20:00"}, also: [16時～20時]}
          - {id: 20-24, wire: 6, label: {ja: "20:00～24:00"}, also: [20時～24時]}
      - {id: received_red, wire: 3, type: count, group: &injured [受入負傷者数, 受け入れ負傷者数, 負傷者数, 受入傷病者, 受け入れ傷病者, 受入負傷者, 受け入れ負傷者, 受入患者, 受け入れ患者, 受け入れた患者, 負傷者, 傷病者, 受入, 受け入れ, 受入れ, 受入済, 受け入れました], label: {ja: 赤, en: "Received, red"}, also: [重症(赤), 重症, 重症者, 赤タグ, 赤(重症)], unit: 人}
      - {id: received_yellow, wire: 4, type: count, group: *injured, label: {ja: 黄, en: "Received, yellow"}, also: [中等症(黄), 中等症, 中等症者, 黄色, 黄タグ, 黄(中等症)], unit: 人}
      - {id: received_green, wire: 5, type: count, group: *injured, label: {ja: 緑, en: "Received, green"}, also: [軽症(緑), 軽症, 軽症者, 緑タグ, 緑(軽症)], unit: 人}
      - {id: received_black, wire: 6, type: count, group: *injured, label: {ja: 黒, en: "Received, black"}, unit: 人, also: [黒タグ, 黒(死亡), 死亡(黒)]}
      - {id: deaths_total, wire: 7, type: count, label: {ja: 累積死亡者数, en: Deaths so far}, unit: 人, also: [累計死亡者数, 累積死亡者, 累積死亡, 累計死亡, 死亡者累計, 死亡累計, 死亡者は累計, 死亡者は累計で]}
      - {id: doctors, wire: 8, group: &working [医療従事者状況, 医療従事者, 従事者, スタッフ, 職員, 活動人員]}
      - {id: nurses, wire: 9, group: *working}
      - {id: dentists, wire: 10, type: count, group: *working, label: {ja: 歯科医師, en: Dentists}, unit: 人, also: [歯科医]}
      - {id: pharmacists, wire: 11, group: *working}
      - {id: other_medical_staff, wire: 12, type: count, group: *working, label: {ja: その他医療職員, en: Other medical staff}, also: [その他医療職], unit: 人}
      - {id: clerks, wire: 13, group: *working}
      - {id: accept_red, wire: 14, type: count, group: &room [傷病者の受け入れ可能数, 受け入れ可能数, 受入可能数, 傷病者の受入可能数, 受入可能, 受け入れ可能, 受入れ可能, 受入可, 受け入れ可], label: {ja: 重症者, en: "Can accept, severe"}, also: [重症, 赤, 重症(赤)], unit: 人}
      - {id: accept_yellow, wire: 15, type: count, group: *room, label: {ja: 中等症者, en: "Can accept, moderate"}, also: [中等症, 黄, 中等症(黄), 黄色], unit: 人}
      - {id: accept_green, wire: 16, type: count, group: *room, label: {ja: 軽症者, en: "Can accept, light"}, also: [軽症, 緑, 軽症(緑)], unit: 人}
      - *note
      - *contact

  - id: kochi/4
    title: {ja: 共通様式4 医療従事者等派遣要請書, en: Request for medical staff}
    names: [共通様式4, 様式4, 医療従事者等派遣要請書, 医療従事者派遣要請, 医療従事者等派遣要請, 医療従事者派遣要請書]
    kind: request
    topic: team
    priority: A
    fields:
      - {id: doctors, wire: 3, group: &needed [必要人員, 必要人数, 要請人員, 要請人数, 派遣希望], need: true}
      - {id: dentists, wire: 4, type: count, group: *needed, label: {ja: 歯科医師, en: Dentists}, unit: 人, need: true, also: [歯科医]}
      - {id: pharmacists, wire: 5, group: *needed, need: true}
      - {id: nurses, wire: 6, group: *needed, need: true}
      - {id: other_medical_staff, wire: 7, type: count, group: *needed, label: {ja: その他医療職, en: Other medical staff}, also: [その他医療職員], unit: 人, need: true}
      - {id: clerks, wire: 8, group: *needed, need: true}
      - &assembly {id: assembly_place, wire: 1}
      - {id: work_place, wire: 2}
      - *note
      - *contact
      - *phone

  - id: kochi/5
    title: {ja: 共通様式5 重症患者等受入要請書, en: Request to receive patients}
    names: [共通様式5, 様式5, 重症患者等受入要請書, 重症患者受入要請, 患者詳細情報, 重症患者等受入要請, 重症患者受入要請書, 重症患者等受け入れ要請書, 重症患者受け入れ要請, 患者受入要請]
    kind: request
    topic: transfer
    priority: S
    fields:
      - {id: transport_available, wire: 1}
      - id: patients
        wire: 2
        columns:
          - {id: tag, wire: 1}
          - {id: name, wire: 2}
          - {id: age, wire: 3}
          - {id: sex, wire: 4}
          - {id: triage, wire: 5}
          - {id: symptoms, wire: 6}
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
    names: [共通様式6, 様式6, 物資等供給要請書, 物資供給要請, 物資等供給要請, 物資供給要請書, 物資要請]
    kind: request
    topic: supplies
    priority: A
    fields:
      - {id: items, wire: 2}
      - &handover {id: handover_place, wire: 1}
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
      - {id: organization, wire: 2}
      - {id: teams, wire: 3, need: true}
      - {id: days, wire: 4, type: count, label: {ja: 派遣希望日数, en: Days wanted}, unit: 日}
      - {id: period, wire: 5}
      - {id: activity, wire: 6}
      - *assembly
      - *note
      - *contact
      - *phone

  - id: kochi/18-1
    title: {ja: 様式18-1 医薬品等供給要請書, en: Request for drugs}
    names: [様式18-1, 様式第18-1号, 医薬品等供給要請書, 医薬品供給要請, 医薬品等供給要請, 医薬品供給要請書, 医薬品要請]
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
          - {id: name, wire: 1, type: text, label: {ja: 製品名, en: Product}, also: [品名, 医薬品名, 薬品名, 薬剤名, 品目], names: true}
          - {id: generic_name, wire: 7, type: text, label: {ja: 一般名, en: Generic name}, names: true}
          - {id: spec, wire: 2}
          - {id: quantity, wire: 3, unit_into: unit, also: [必要数]}
          - {id: unit, wire: 4}
          - {id: note, wire: 5}
      - *handover
      - *note
      - *contact
      - *phone
