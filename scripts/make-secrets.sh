#!/bin/sh
# Writes new secrets for docker-compose.yml or k8s/ to FILE, by default .env.
set -eu
file=${1:-.env}
if [ -e "$file" ]; then
  echo "$file exists, and is left as it is: a database keeps the password that it was made with." >&2
  exit 1
fi

random() { od -An -N24 -tx1 /dev/urandom | tr -d ' \n'; }
postgres=$(random)
redis=$(random)

# Compose prefers the shell's variables to this file's, so it reads none by a name that users export for themselves.
umask 077
cat >"$file" <<END
ADMIN_TOKEN=$(random)
WORKER_TOKEN=$(random)
VIEWER_TOKEN=$(random)
POSTGRES_PASSWORD=$postgres
REDIS_PASSWORD=$redis
S3_ACCESS_KEY=$(random)
S3_SECRET_KEY=$(random)
DATABASE_URL=postgres://framefarm:$postgres@postgres:5432/framefarm
REDIS_URL=redis://:$redis@redis:6379
END
echo "Wrote $file. ADMIN_TOKEN in it signs you in." >&2
