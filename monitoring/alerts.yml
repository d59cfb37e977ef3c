# For one farm. docs/monitoring.md says how these aggregate over replicas.
groups:
  - name: framefarm
    rules:
      - alert: FramefarmApiAbsent
        expr: absent(framefarm_database_up)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No replica of the API is being scraped.
          description: Check that the API runs, and that Prometheus reaches its metrics port.
      - alert: FramefarmDatabaseDown
        expr: min by (instance) (framefarm_database_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A replica of the API gets no answer from PostgreSQL.
          description: Jobs stand still while no replica does. The replica's log has the error.
      - alert: FramefarmJobsStarving
        expr: max by (lane) (framefarm_longest_starvation_seconds) > 600
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: For ten minutes no agent could take a job.
          description: The job's waitingFor says which agent to start.
      - alert: FramefarmWorkStalled
        expr: |
          sum(max by (lane) (framefarm_tasks_outstanding{state="waiting"})) > 0
          and sum(framefarm_tasks_outstanding{state="active"}) == 0
          and sum(increase(framefarm_attempts_total{outcome="done"}[5m])) == 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: Tasks wait, but none runs or finishes.
          description: Check the agents, the queue and the autoscaler.
      - alert: FramefarmAttemptsFailing
        expr: |
          sum(rate(framefarm_attempts_total{kind!="probe",outcome="failed"}[10m]))
          / sum(rate(framefarm_attempts_total{kind!="probe"}[10m])) > 0.2
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: More than a fifth of the attempts after the probe fail.
          description: The attempts of the jobs name the agents and the errors.
      - alert: FramefarmAgentsSetAside
        expr: max by (role) (framefarm_agents{standing="aside"}) > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: An agent kept failing, and gets no tasks.
          description: Find it with framefarm workers, and read its log.
      - alert: FramefarmAgentNotReady
        expr: min by (instance) (framefarm_agent_ready) == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: An agent has not been admitted, or is slow to leave.
          description: Its /readyz says what it waits for.
      - alert: FramefarmSandboxIncomplete
        expr: min by (instance) (framefarm_agent_sandbox_whole) == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A worker does not fully confine its render processes.
          description: The start of its log names the gaps.
      - alert: FramefarmMemoryKills
        expr: sum(increase(framefarm_agent_memory_kills_total[30m])) > 5
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Render processes keep running out of memory.
          description: Raise FRAMEFARM_RENDER_MEMORY_MB, or give the workers more memory.
      - alert: FramefarmHttpErrors
        expr: |
          sum(rate(framefarm_http_requests_total{status=~"5..",status!="503"}[5m]))
          / sum(rate(framefarm_http_requests_total{route!~"/healthz|/readyz|/metrics"}[5m])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: More than 5% of the requests end in a server error.
          description: The API's log has the errors.
      - alert: FramefarmPreviewsSlow
        expr: histogram_quantile(0.9, sum by (le) (rate(framefarm_preview_duration_seconds_bucket{kind="preview"}[10m]))) > 5
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: A tenth of the previews take more than 5 s.
          description: Check the workers' CPU and the speed of storage.
      - alert: FramefarmRoutineFailing
        expr: sum by (routine) (increase(framefarm_routine_failures_total[15m])) > 0
        for: 20m
        labels: { severity: warning }
        annotations:
          summary: Background work of the API keeps failing.
          description: The API's log has the error.
      - alert: FramefarmWebhookBacklog
        expr: sum(max by (state) (framefarm_webhook_backlog)) > 100
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: More than 100 webhook events wait for their receivers.
          description: The jobs' logs say what the receivers answer.
