# Prometheus alert rules. They expect a scrape job named denrei, on /metrics.
# Do not send these alerts only through the network whose failure they report.
groups:
  - name: denrei
    rules:
      - alert: DenreiDown
        expr: up{job="denrei"} == 0 or absent(up{job="denrei"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "伝令が応答しません / The gateway does not answer"
      - alert: DenreiCannotStore
        expr: denrei_store_failing == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "保存できず、報告を断っています。ディスクを確認 / It cannot store, so it refuses reports; check the disk"
      - alert: DenreiMessageNeedsAPerson
        expr: denrei_alarms{alarm=~"unreachable|overdue|conflict|unmet"} > 0
        labels: {severity: critical}
        annotations:
          summary: "人の対応が必要な伝達が {{ $value }} 件 / Messages need a person ({{ $labels.alarm }}); see denrei inbox --alarm"
      - alert: DenreiFacilitySilent
        expr: denrei_alarms{alarm="silent"} > 0
        labels: {severity: warning}
        annotations:
          summary: "未報告の機関が {{ $value }} 件 / Facilities have not reported; see denrei tasks"
      - alert: DenreiReviewWaiting
        expr: denrei_messages{state="review"} > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "確認待ちの伝達が {{ $value }} 件 / Messages have waited in review for 10 minutes"
      - alert: DenreiEveryChannelDown
        expr: min without (channel) (denrei_channel_state{state="down"}) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "すべての回線が不通です / Every channel is down; use voice or a runner"
      - alert: DenreiChannelDown
        expr: denrei_channel_state{state="down"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "回線 {{ $labels.channel }} が不通です / The channel is down; run denrei doctor"
      - alert: DenreiChannelDegraded
        expr: denrei_channel_state{state="degraded"} == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "回線 {{ $labels.channel }} が不安定です / The channel is degraded; run denrei doctor"
      - alert: DenreiOutboxBacklog
        expr: denrei_outbox > 20
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "回線 {{ $labels.channel }} で {{ $value }} 件が送信待ちです / Sends are piling up"
      - alert: DenreiAllowanceNearlySpent
        expr: denrei_channel_used / denrei_channel_limit > 0.8
        labels: {severity: warning}
        annotations:
          summary: "回線 {{ $labels.channel }} が上限の8割を超えました / Over 80% of its {{ $labels.resource }} is spent"
      - alert: DenreiDirectoryRefused
        expr: denrei_directory_refused == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "名簿に誤りがあり、古い名簿で動いています / The directory is faulty, and a restart would fail; run denrei check"
      - alert: DenreiFaxesWaiting
        expr: denrei_faxes_decoding > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "FAX {{ $value }} 件の読み取りが遅れています / Faxes are stored but not yet read"
      - alert: DenreiSettingsDiffer
        expr: denrei_settings_differ == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "同じデータベースを使う伝令どうしで設定が違います / Processes that share the database have different settings"
