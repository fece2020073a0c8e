# Prometheus alert rules for Tocsin. Name this file under rule_files in prometheus.yml.
groups:
  - name: tocsin
    rules:
      # In a cluster every node reports every device, and only its owner reports it as up.
      - alert: TocsinDeviceDown
        expr: max by (job, device) (tocsin_device_up) == 0 unless max by (job, device) (tocsin_device_disabled) == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Tocsin is not subscribed to {{ $labels.device }}
          description: tocsin:device-test {{ $labels.device }} says which step fails.

      # Gaps are likeliest just after a start, when the counter is new or has started again and increase() is blind.
      - alert: TocsinEventsMissed
        expr: |
          increase(tocsin_device_gaps_total[15m]) > 0
          or (tocsin_device_gaps_total > 0 unless tocsin_device_gaps_total offset 15m)
          or (tocsin_device_gaps_total > 0 and resets(tocsin_device_events_total[15m]) > 0)
        labels:
          severity: critical
        annotations:
          summary: Events of {{ $labels.device }} may be missing
          description: The events-missed event in stream device/{{ $labels.device }} gives the times and the reason.

      # A replay of old events lags by their age, which is no fault.
      - alert: TocsinSubscriberLagging
        expr: tocsin_subscription_lag_seconds > 60 unless tocsin_subscription_replaying == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Subscription {{ $labels.id }} ({{ $labels.receiver }}) is {{ $value | humanizeDuration }} behind
          description: It misses events once retention overtakes it. See tocsin:subscriptions.

      - alert: TocsinNotStoring
        expr: tocsin_node_ready == 0 or tocsin_store_writable == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Tocsin on {{ $labels.instance }} stores or delivers no events
          description: tocsin:status names the cause.
