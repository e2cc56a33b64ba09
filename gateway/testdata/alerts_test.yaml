# For promtool: mail fails at minute 3 and the radio at minute 10; at minute 20 the gateway is gone.
rule_files: [../../configs/examples/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="denrei"}', values: 1x19 0x9}
      - {series: 'denrei_channel_state{channel="mail",state="down"}', values: 0x2 1x16 stale}
      - {series: 'denrei_channel_state{channel="vhf",state="down"}', values: 0x9 1x9 stale}
      - {series: 'denrei_alarms{alarm="unreachable"}', values: 0x11 2x7 stale}
      - {series: 'denrei_channel_used{channel="vhf",resource="airtime_seconds"}', values: 0+30x10 0x8 stale}
      - {series: 'denrei_channel_limit{channel="vhf",resource="airtime_seconds"}', values: 360x19 stale}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 7m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="DenreiChannelDown"}', value: 1}
          - {labels: '{alertname="DenreiAllowanceNearlySpent"}', value: 1}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 16m
        exp_samples:
          - {labels: '{alertname="DenreiChannelDown"}', value: 2}
          - {labels: '{alertname="DenreiEveryChannelDown"}', value: 1}
          - {labels: '{alertname="DenreiMessageNeedsAPerson"}', value: 1}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 23m
        exp_samples:
          - {labels: '{alertname="DenreiDown"}', value: 1}
