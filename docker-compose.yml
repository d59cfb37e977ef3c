# A farm on one Docker host; see docs/deployment.md.
#   scripts/make-secrets.sh && docker compose up --build --detach --scale worker=3

x-framefarm: &framefarm
  image: ${IMAGE:-framefarm:0.1.0}
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-storage: &storage
  STORAGE_URL: s3://framefarm/farm
  AWS_ENDPOINT_URL: http://s3:8333
  AWS_ACCESS_KEY_ID: ${S3_ACCESS_KEY:?run scripts/make-secrets.sh}
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?run scripts/make-secrets.sh}

x-database: &database
  DATABASE_URL: postgres://framefarm:${POSTGRES_PASSWORD:?run scripts/make-secrets.sh}@postgres:5432/framefarm

x-service: &service
  REDIS_URL: redis://:${REDIS_PASSWORD:?run scripts/make-secrets.sh}@redis:6379
  FRAMEFARM_WORKER_TOKEN: ${WORKER_TOKEN:?run scripts/make-secrets.sh}
  FRAMEFARM_HOST: 0.0.0.0
  FRAMEFARM_METRICS_PORT: "7880"

x-agent-settings: &agent-settings
  FRAMEFARM_CONTROL: api:7879
  FRAMEFARM_WORK_DIR: /scratch
  FRAMEFARM_GRACE_SECONDS: "100"

x-checks: &checks
  interval: 10s
  timeout: 5s
  retries: 6
  start_period: 60s

x-agent: &agent
  <<: *framefarm
  # Without a name, so that each container has its own.
  volumes: [/scratch]
  networks: [farm]
  # Beyond FRAMEFARM_GRACE_SECONDS, to leave time for handing a task back.
  stop_grace_period: 120s
  depends_on:
    api: { condition: service_healthy }
  healthcheck:
    <<: *checks
    test: [CMD, node, -e, "http.get('http://127.0.0.1:7880/readyz', (r) => process.exit(r.statusCode === 200 ? 0 : 1))"]

services:
  postgres:
    image: postgres:17.6-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: framefarm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run scripts/make-secrets.sh}
    shm_size: 256m
    volumes: ["postgres:/var/lib/postgresql/data"]
    networks: [database]
    healthcheck:
      <<: *checks
      # Over TCP, as the server that runs during the first start listens only on a socket.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, framefarm]

  redis:
    image: redis:7.4.6-alpine
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?run scripts/make-secrets.sh}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run scripts/make-secrets.sh}
    volumes: ["redis:/data"]
    networks: [farm]
    healthcheck:
      <<: *checks
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

  s3:
    image: chrislusf/seaweedfs:4.48
    restart: unless-stopped
    command:
      [
        server,
        -dir=/data,
        -ip=127.0.0.1,
        -ip.bind=0.0.0.0,
        -volume.max=0,
        -master.volumeSizeLimitMB=1024,
        -s3,
        -s3.port=8333,
      ]
    environment:
      AWS_ACCESS_KEY_ID: ${S3_ACCESS_KEY:?run scripts/make-secrets.sh}
      AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?run scripts/make-secrets.sh}
    volumes: ["s3:/data"]
    networks: [farm]
    healthcheck:
      <<: *checks
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8333/healthz"]

  migrate:
    <<: *framefarm
    build: .
    command: [migrate, --wait, "300", --create-bucket]
    restart: "no"
    environment:
      <<: [*storage, *database]
    networks: [farm, database]
    depends_on:
      postgres: { condition: service_healthy }
      s3: { condition: service_healthy }

  api:
    <<: *framefarm
    command: [api]
    environment:
      <<: [*storage, *database, *service]
      FRAMEFARM_TOKEN: ${ADMIN_TOKEN:?run scripts/make-secrets.sh}
      FRAMEFARM_VIEWER_TOKEN: ${VIEWER_TOKEN:?run scripts/make-secrets.sh}
      FRAMEFARM_TRUSTED_PROXIES: ${TRUSTED_PROXIES:-}
    ports: ["${LISTEN:-127.0.0.1:7878}:7878"]
    networks: [farm, database]
    stop_grace_period: 30s
    depends_on:
      migrate: { condition: service_completed_successfully }
      redis: { condition: service_healthy }
    healthcheck:
      <<: *checks
      test:
        [CMD, node, -e, "http.get('http://127.0.0.1:7878/readyz', (r) => process.exit(r.statusCode === 200 ? 0 : 1))"]

  worker:
    <<: *agent
    command: [worker]
    environment:
      <<: [*storage, *service, *agent-settings]
      FRAMEFARM_CACHE_GB: ${WORKER_CACHE_GB:-10}
      FRAMEFARM_SANDBOX: ${SANDBOX:-auto}
    # A worker takes its threads and its memory from these.
    cpus: ${WORKER_CPUS:-2}
    mem_limit: ${WORKER_MEMORY:-4g}

  stitcher:
    <<: *agent
    command: [stitcher]
    environment:
      <<: [*storage, *service, *agent-settings]

networks:
  farm:
  database:
    internal: true

volumes:
  postgres:
  redis:
  s3:
