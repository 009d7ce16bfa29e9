# Alert rules for the gateway's /metrics, scraped as the job "ccgd". See docs/alarms.md.
groups:
  - name: ccgd
    rules:
      - alert: CcgdDown
        expr: up{job="ccgd"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The gateway does not answer, so orders may not be arriving
          summary_es: La pasarela no responde, así que puede que no lleguen las órdenes

      - alert: CcgdNotScraped
        expr: absent(up{job="ccgd"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Prometheus has no job called ccgd, so nothing watches the gateway
          summary_es: Prometheus no tiene ningún job llamado ccgd, así que nada vigila la pasarela

      - alert: CcgdRestarting
        expr: changes(ccgd_start_time_seconds[15m]) >= 3
        labels: {severity: critical}
        annotations:
          summary: The gateway has restarted {{ $value }} times in 15 minutes
          summary_es: La pasarela se ha reiniciado {{ $value }} veces en 15 minutos

      - alert: CcgdUrgentAlarm
        expr: ccgd_alarms_unacknowledged{priority="1"} > 0
        labels: {severity: critical}
        annotations:
          summary: "Unacknowledged {{ $labels.code }}: {{ $value }}"
          summary_es: "{{ $labels.code }} sin reconocer: {{ $value }}"

      - alert: CcgdWarningUnacknowledged
        expr: ccgd_alarms_unacknowledged{priority="2"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Unacknowledged {{ $labels.code }} for 15 minutes: {{ $value }}"
          summary_es: "{{ $labels.code }} sin reconocer desde hace 15 minutos: {{ $value }}"

      - alert: CcgdNotificationFailing
        expr: sum without (code, acknowledged) (ccgd_alarms{code=~"notifier|notify_target"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The gateway's own notifications are not arriving
          summary_es: Las notificaciones de la propia pasarela no llegan

      - alert: CcgdFollowedCentreDown
        expr: ccgd_centre_up == 0 and ccgd_centre_followed == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.centre }} holds the role and has no link, so its orders cannot arrive"
          summary_es: "{{ $labels.centre }} tiene el mando y no tiene enlace, así que no llegan sus órdenes"

      - alert: CcgdActivatedPlantDown
        expr: ccgd_plant_up == 0 and ignoring (signal) ccgd_activation == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.plant }} is activated and has no link"
          summary_es: "{{ $labels.plant }} está activada y no tiene enlace"

      - alert: CcgdManyPlantsDown
        expr: >-
          avg without (plant) (ccgd_plant_up) < 0.8
          and count without (plant) (ccgd_plant_up == 0) >= 5
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Only {{ $value | humanizePercentage }} of the plants answer
          summary_es: Solo responde el {{ $value | humanizePercentage }} de las instalaciones

      - alert: CcgdOrdersSlow
        expr: histogram_quantile(0.9, rate(ccgd_order_confirmed_seconds_bucket[15m])) > 2
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: One order in ten takes over 2 s to be confirmed
          summary_es: Una de cada diez órdenes tarda más de 2 s en confirmarse

      - alert: CcgdPairNotOneActive
        expr: sum by (pair) (ccgd_pair_active) != 1
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: "The pair {{ $labels.pair }} has {{ $value }} active nodes"
          summary_es: "La pareja {{ $labels.pair }} tiene {{ $value }} nodos activos"
