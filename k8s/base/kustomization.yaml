# Apply an overlay, not this. The Secret `framefarm` is made by hand: see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespace.yaml
  - service-account.yaml
  - migrate.yaml
  - api.yaml
  - worker.yaml
  - stitcher.yaml
  - autoscaling.yaml
  - network-policies.yaml
configMapGenerator:
  - name: storage
    literals:
      - STORAGE_URL=s3://framefarm/farm
  - name: api
    literals:
      - FRAMEFARM_HOST=0.0.0.0
      - FRAMEFARM_METRICS_PORT=7880
      # Time for a new node and its image. A job that no worker can take keeps workers up for this long.
      - FRAMEFARM_WAIT_SECONDS=3600
      # A rollout does not bring the old build back, so its jobs need not wait long for it.
      - FRAMEFARM_REPLAN_SECONDS=60
  - name: agents
    literals:
      - FRAMEFARM_HOST=0.0.0.0
      - FRAMEFARM_METRICS_PORT=7880
      - FRAMEFARM_CONTROL=control:7879
      - FRAMEFARM_WORK_DIR=/scratch
      - FRAMEFARM_CACHE_GB=30
      - FRAMEFARM_GRACE_SECONDS=100
