rule_files:
  - tocsin-alerts.yml
evaluation_interval: 1m
tests:
  - name: a device is down only after five minutes, and only if no node has it and it is not disabled
    interval: 1m
    input_series:
      - {series: 'tocsin_device_up{job="t",instance="a",device="dead"}', values: 1 0x10}
      - {series: 'tocsin_device_up{job="t",instance="a",device="blip"}', values: 1 0 0 1x8}
      - {series: 'tocsin_device_up{job="t",instance="a",device="shared"}', values: 0x11}
      - {series: 'tocsin_device_up{job="t",instance="b",device="shared"}', values: 1x11}
      - {series: 'tocsin_device_up{job="t",instance="a",device="paused"}', values: 0x11}
      - {series: 'tocsin_device_disabled{job="t",instance="a",device="paused"}', values: 1x11}
      - {series: 'tocsin_device_disabled{job="t",instance="a",device="dead"}', values: 0x11}
    alert_rule_test:
      - {eval_time: 5m, alertname: TocsinDeviceDown, exp_alerts: []}
      - eval_time: 6m
        alertname: TocsinDeviceDown
        exp_alerts:
          - exp_labels: {severity: warning, job: t, device: dead}
            exp_annotations:
              summary: Tocsin is not subscribed to dead
              description: tocsin:device-test dead says which step fails.

  - name: a gap alerts for a quarter of an hour, also when its counter is new or has started again
    interval: 1m
    input_series:
      - {series: 'tocsin_device_gaps_total{device="old"}', values: 3x60}
      - {series: 'tocsin_device_gaps_total{device="grown"}', values: 0x29 1x30}
      - {series: 'tocsin_device_gaps_total{device="new"}', values: _x30 1x30}
      - {series: 'tocsin_device_gaps_total{device="restarted"}', values: 1x60}
      - {series: 'tocsin_device_events_total{device="restarted"}', values: 500+1x29 0+1x30}
    alert_rule_test:
      - {eval_time: 25m, alertname: TocsinEventsMissed, exp_alerts: []}
      - eval_time: 31m
        alertname: TocsinEventsMissed
        exp_alerts:
          - exp_labels: {severity: critical, device: grown}
            exp_annotations:
              summary: Events of grown may be missing
              description: The events-missed event in stream device/grown gives the times and the reason.
          - exp_labels: {severity: critical, device: new}
            exp_annotations:
              summary: Events of new may be missing
              description: The events-missed event in stream device/new gives the times and the reason.
          - exp_labels: {severity: critical, device: restarted}
            exp_annotations:
              summary: Events of restarted may be missing
              description: The events-missed event in stream device/restarted gives the times and the reason.
      - {eval_time: 50m, alertname: TocsinEventsMissed, exp_alerts: []}

  - name: a subscriber lags, but a replay does not
    interval: 1m
    input_series:
      - {series: 'tocsin_subscription_lag_seconds{id="1",receiver="pager"}', values: 120x10}
      - {series: 'tocsin_subscription_replaying{id="1",receiver="pager"}', values: 0x10}
      - {series: 'tocsin_subscription_lag_seconds{id="2",receiver="shell"}', values: 86400x10}
      - {series: 'tocsin_subscription_replaying{id="2",receiver="shell"}', values: 1x10}
      - {series: 'tocsin_subscription_lag_seconds{id="3",receiver="quick"}', values: 2x10}
    alert_rule_test:
      - {eval_time: 4m, alertname: TocsinSubscriberLagging, exp_alerts: []}
      - eval_time: 5m
        alertname: TocsinSubscriberLagging
        exp_alerts:
          - exp_labels: {severity: warning, id: "1", receiver: pager}
            exp_annotations:
              summary: Subscription 1 (pager) is 2m 0s behind
              description: It misses events once retention overtakes it. See tocsin:subscriptions.

  - name: a store that is stopped or full alerts
    interval: 1m
    input_series:
      - {series: 'tocsin_node_ready{instance="stopped"}', values: 0x5}
      - {series: 'tocsin_node_ready{instance="full"}', values: 1x5}
      - {series: 'tocsin_store_writable{instance="full"}', values: 0x5}
      - {series: 'tocsin_node_ready{instance="well"}', values: 1x5}
      - {series: 'tocsin_store_writable{instance="well"}', values: 1x5}
    alert_rule_test:
      - eval_time: 2m
        alertname: TocsinNotStoring
        exp_alerts:
          - exp_labels: {severity: critical, instance: stopped}
            exp_annotations:
              summary: Tocsin on stopped stores or delivers no events
              description: tocsin:status names the cause.
          - exp_labels: {severity: critical, instance: full}
            exp_annotations:
              summary: Tocsin on full stores or delivers no events
              description: tocsin:status names the cause.
