# For `promtool test rules`. Each alert is seen to fire, and its near miss not to.
rule_files: [../../../src/ccgd/config/prometheus-rules.yaml]
tests:
  - name: a healthy gateway, and near misses
    interval: 1m
    input_series:
      - {series: 'up{job="ccgd"}', values: 1x10 0 1x20}
      - {series: 'ccgd_start_time_seconds{job="ccgd"}', values: 1x5 2x5 3x20}
      - {series: 'ccgd_alarms_unacknowledged{code="srap_breach",priority="1"}', values: 0x30}
      - {series: 'ccgd_alarms_unacknowledged{code="activation",priority="3"}', values: 4x30}
      - {series: 'ccgd_alarms_unacknowledged{code="plant_link",priority="2"}', values: 1x12 0x18}
      - {series: 'ccgd_alarms{code="srap_breach",acknowledged="true"}', values: 1x30}
      - {series: 'ccgd_centre_up{centre="CECORE"}', values: 0x30}
      - {series: 'ccgd_centre_followed{centre="CECORE"}', values: 0x30}
      - {series: 'ccgd_plant_up{plant="A"}', values: 0x30}
      - {series: 'ccgd_plant_up{plant="B"}', values: 1x30}
      - {series: 'ccgd_activation{plant="B",signal="srap_fast"}', values: 1x30}
      - {series: 'ccgd_order_confirmed_seconds_bucket{le="2.0"}', values: 0+19x30}
      - {series: 'ccgd_order_confirmed_seconds_bucket{le="5.0"}', values: 0+20x30}
      - {series: 'ccgd_order_confirmed_seconds_bucket{le="+Inf"}', values: 0+20x30}
      - {series: 'ccgd_pair_active{pair="levante",node="A"}', values: 1x10 0x20}
      - {series: 'ccgd_pair_active{pair="levante",node="B"}', values: 0x10 1x20}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[30m])', eval_time: 30m, exp_samples: []}

  - name: everything wrong
    interval: 1m
    input_series:
      - {series: 'up{job="ccgd"}', values: 0x30}
      - {series: 'ccgd_start_time_seconds', values: 0+1x30}
      - {series: 'ccgd_alarms_unacknowledged{code="srap_breach",priority="1"}', values: 2x30}
      - {series: 'ccgd_alarms_unacknowledged{code="plant_link",priority="2"}', values: 5x30}
      - {series: 'ccgd_alarms{code="notify_target",acknowledged="true"}', values: 1x30}
      - {series: 'ccgd_centre_up{centre="CECOEL"}', values: 0x30}
      - {series: 'ccgd_centre_followed{centre="CECOEL"}', values: 1x30}
      - {series: 'ccgd_plant_up{plant="A"}', values: 0x30}
      - {series: 'ccgd_plant_up{plant="B"}', values: 0x30}
      - {series: 'ccgd_plant_up{plant="C"}', values: 0x30}
      - {series: 'ccgd_plant_up{plant="D"}', values: 0x30}
      - {series: 'ccgd_plant_up{plant="E"}', values: 0x30}
      - {series: 'ccgd_activation{plant="B",signal="srap_fast"}', values: 1x30}
      - {series: 'ccgd_order_confirmed_seconds_bucket{le="2.0"}', values: 0+15x30}
      - {series: 'ccgd_order_confirmed_seconds_bucket{le="5.0"}', values: 0+20x30}
      - {series: 'ccgd_order_confirmed_seconds_bucket{le="+Inf"}', values: 0+20x30}
      - {series: 'ccgd_pair_active{pair="levante",node="A"}', values: 1x30}
      - {series: 'ccgd_pair_active{pair="levante",node="B"}', values: 1x30}
    promql_expr_test:
      - expr: sum by (alertname, plant) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="CcgdDown"}', value: 1}
          - {labels: '{alertname="CcgdRestarting"}', value: 1}
          - {labels: '{alertname="CcgdUrgentAlarm"}', value: 1}
          - {labels: '{alertname="CcgdWarningUnacknowledged"}', value: 1}
          - {labels: '{alertname="CcgdNotificationFailing"}', value: 1}
          - {labels: '{alertname="CcgdFollowedCentreDown"}', value: 1}
          - {labels: '{alertname="CcgdActivatedPlantDown", plant="B"}', value: 1}
          - {labels: '{alertname="CcgdManyPlantsDown"}', value: 1}
          - {labels: '{alertname="CcgdOrdersSlow"}', value: 1}
          - {labels: '{alertname="CcgdPairNotOneActive"}', value: 1}
    alert_rule_test:
      - eval_time: 0m
        alertname: CcgdUrgentAlarm
        exp_alerts:
          - exp_labels: {severity: critical, code: srap_breach, priority: "1"}
            exp_annotations:
              summary: "Unacknowledged srap_breach: 2"
              summary_es: "srap_breach sin reconocer: 2"

  - name: a job by another name
    interval: 1m
    input_series:
      - {series: 'up{job="gateway"}', values: 1x10}
    promql_expr_test:
      - expr: sum by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples: [{labels: '{alertname="CcgdNotScraped"}', value: 1}]
