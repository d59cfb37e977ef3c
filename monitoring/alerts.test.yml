# promtool test rules monitoring/alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: FramefarmApiAbsent fires
    interval: 1m
    input_series:
      - { series: 'framefarm_database_up{instance="a"}', values: 1 stale }
    alert_rule_test:
      - alertname: FramefarmApiAbsent
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No replica of the API is being scraped.
              description: Check that the API runs, and that Prometheus reaches its metrics port.
  - name: FramefarmApiAbsent stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_database_up{instance="a"}', values: 1 stale }
      - { series: 'framefarm_database_up{instance="b"}', values: 1x60 }
    alert_rule_test:
      - alertname: FramefarmApiAbsent
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmDatabaseDown fires
    interval: 1m
    input_series:
      - { series: 'framefarm_database_up{instance="a"}', values: 0x60 }
    alert_rule_test:
      - alertname: FramefarmDatabaseDown
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: critical, instance: a }
            exp_annotations:
              summary: A replica of the API gets no answer from PostgreSQL.
              description: Jobs stand still while no replica does. The replica's log has the error.
  - name: FramefarmDatabaseDown stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_database_up{instance="a"}', values: 1x43 0 1x15 }
    alert_rule_test:
      - alertname: FramefarmDatabaseDown
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmJobsStarving fires
    interval: 1m
    input_series:
      - { series: 'framefarm_longest_starvation_seconds{lane="render",instance="a"}', values: 0+60x60 }
      - { series: 'framefarm_longest_starvation_seconds{lane="render",instance="b"}', values: 0+60x60 }
    alert_rule_test:
      - alertname: FramefarmJobsStarving
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning, lane: render }
            exp_annotations:
              summary: For ten minutes no agent could take a job.
              description: The job's waitingFor says which agent to start.
  - name: FramefarmJobsStarving stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_longest_starvation_seconds{lane="render",instance="a"}', values: 400x60 }
      - { series: 'framefarm_longest_starvation_seconds{lane="render",instance="b"}', values: 400x60 }
    alert_rule_test:
      - alertname: FramefarmJobsStarving
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmWorkStalled fires
    interval: 1m
    input_series:
      - { series: 'framefarm_tasks_outstanding{lane="render",state="waiting"}', values: 9x60 }
      - { series: 'framefarm_tasks_outstanding{lane="render",state="active"}', values: 0x60 }
      - { series: 'framefarm_attempts_total{outcome="done"}', values: 7x60 }
    alert_rule_test:
      - alertname: FramefarmWorkStalled
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Tasks wait, but none runs or finishes.
              description: Check the agents, the queue and the autoscaler.
  - name: FramefarmWorkStalled stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_tasks_outstanding{lane="render",state="waiting"}', values: 9x60 }
      - { series: 'framefarm_tasks_outstanding{lane="render",state="active"}', values: 1x60 }
      - { series: 'framefarm_attempts_total{outcome="done"}', values: 7x60 }
    alert_rule_test:
      - alertname: FramefarmWorkStalled
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmAttemptsFailing fires
    interval: 1m
    input_series:
      - { series: 'framefarm_attempts_total{kind="chunk",outcome="failed"}', values: 0+3x60 }
      - { series: 'framefarm_attempts_total{kind="chunk",outcome="done"}', values: 0+7x60 }
    alert_rule_test:
      - alertname: FramefarmAttemptsFailing
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: More than a fifth of the attempts after the probe fail.
              description: The attempts of the jobs name the agents and the errors.
  - name: FramefarmAttemptsFailing stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_attempts_total{kind="probe",outcome="failed"}', values: 0+30x60 }
      - { series: 'framefarm_attempts_total{kind="chunk",outcome="failed"}', values: 0+1x60 }
      - { series: 'framefarm_attempts_total{kind="chunk",outcome="done"}', values: 0+9x60 }
    alert_rule_test:
      - alertname: FramefarmAttemptsFailing
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmAgentsSetAside fires
    interval: 1m
    input_series:
      - { series: 'framefarm_agents{role="worker",standing="aside"}', values: 1x60 }
    alert_rule_test:
      - alertname: FramefarmAgentsSetAside
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning, role: worker }
            exp_annotations:
              summary: An agent kept failing, and gets no tasks.
              description: Find it with framefarm workers, and read its log.
  - name: FramefarmAgentsSetAside stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_agents{role="worker",standing="aside"}', values: 0x60 }
      - { series: 'framefarm_agents{role="worker",standing="draining"}', values: 1x60 }
    alert_rule_test:
      - alertname: FramefarmAgentsSetAside
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmAgentNotReady fires
    interval: 1m
    input_series:
      - { series: 'framefarm_agent_ready{instance="w"}', values: 0x60 }
    alert_rule_test:
      - alertname: FramefarmAgentNotReady
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning, instance: w }
            exp_annotations:
              summary: An agent has not been admitted, or is slow to leave.
              description: Its /readyz says what it waits for.
  - name: FramefarmAgentNotReady stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_agent_ready{instance="w"}', values: 1x40 0x20 }
    alert_rule_test:
      - alertname: FramefarmAgentNotReady
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmSandboxIncomplete fires
    interval: 1m
    input_series:
      - { series: 'framefarm_agent_sandbox_whole{instance="w"}', values: 0x60 }
    alert_rule_test:
      - alertname: FramefarmSandboxIncomplete
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning, instance: w }
            exp_annotations:
              summary: A worker does not fully confine its render processes.
              description: The start of its log names the gaps.
  - name: FramefarmSandboxIncomplete stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_agent_sandbox_whole{instance="w"}', values: 1x60 }
    alert_rule_test:
      - alertname: FramefarmSandboxIncomplete
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmMemoryKills fires
    interval: 1m
    input_series:
      - { series: "framefarm_agent_memory_kills_total", values: 0+1x60 }
    alert_rule_test:
      - alertname: FramefarmMemoryKills
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Render processes keep running out of memory.
              description: Raise FRAMEFARM_RENDER_MEMORY_MB, or give the workers more memory.
  - name: FramefarmMemoryKills stays quiet
    interval: 1m
    input_series:
      - { series: "framefarm_agent_memory_kills_total", values: 0x30 2x30 }
    alert_rule_test:
      - alertname: FramefarmMemoryKills
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmHttpErrors fires
    interval: 1m
    input_series:
      - { series: 'framefarm_http_requests_total{route="/v1/jobs",status="500"}', values: 0+1x60 }
      - { series: 'framefarm_http_requests_total{route="/v1/jobs",status="200"}', values: 0+9x60 }
    alert_rule_test:
      - alertname: FramefarmHttpErrors
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: More than 5% of the requests end in a server error.
              description: The API's log has the errors.
  - name: FramefarmHttpErrors stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_http_requests_total{route="/v1/jobs",status="500"}', values: 0+1x60 }
      - { series: 'framefarm_http_requests_total{route="/v1/previews",status="503"}', values: 0+50x60 }
    alert_rule_test:
      - alertname: FramefarmHttpErrors
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmPreviewsSlow fires
    interval: 1m
    input_series:
      - { series: 'framefarm_preview_duration_seconds_bucket{kind="preview",le="5"}', values: 0+5x60 }
      - { series: 'framefarm_preview_duration_seconds_bucket{kind="preview",le="10"}', values: 0+10x60 }
      - { series: 'framefarm_preview_duration_seconds_bucket{kind="preview",le="+Inf"}', values: 0+10x60 }
    alert_rule_test:
      - alertname: FramefarmPreviewsSlow
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: A tenth of the previews take more than 5 s.
              description: Check the workers' CPU and the speed of storage.
  - name: FramefarmPreviewsSlow stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_preview_duration_seconds_bucket{kind="preview",le="5"}', values: 0+19x60 }
      - { series: 'framefarm_preview_duration_seconds_bucket{kind="preview",le="10"}', values: 0+20x60 }
      - { series: 'framefarm_preview_duration_seconds_bucket{kind="preview",le="+Inf"}', values: 0+20x60 }
    alert_rule_test:
      - alertname: FramefarmPreviewsSlow
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmRoutineFailing fires
    interval: 1m
    input_series:
      - { series: 'framefarm_routine_failures_total{routine="schedule"}', values: 0+1x60 }
    alert_rule_test:
      - alertname: FramefarmRoutineFailing
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning, routine: schedule }
            exp_annotations:
              summary: Background work of the API keeps failing.
              description: The API's log has the error.
  - name: FramefarmRoutineFailing stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_routine_failures_total{routine="schedule"}', values: 0x35 1x25 }
    alert_rule_test:
      - alertname: FramefarmRoutineFailing
        eval_time: 45m
        exp_alerts: []
  - name: FramefarmWebhookBacklog fires
    interval: 1m
    input_series:
      - { series: 'framefarm_webhook_backlog{state="fresh"}', values: 60x60 }
      - { series: 'framefarm_webhook_backlog{state="retrying"}', values: 60x60 }
    alert_rule_test:
      - alertname: FramefarmWebhookBacklog
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: More than 100 webhook events wait for their receivers.
              description: The jobs' logs say what the receivers answer.
  - name: FramefarmWebhookBacklog stays quiet
    interval: 1m
    input_series:
      - { series: 'framefarm_webhook_backlog{state="retrying",instance="a"}', values: 60x60 }
      - { series: 'framefarm_webhook_backlog{state="retrying",instance="b"}', values: 60x60 }
    alert_rule_test:
      - alertname: FramefarmWebhookBacklog
        eval_time: 45m
        exp_alerts: []
