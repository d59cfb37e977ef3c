ALTER TYPE "TaskState" ADD VALUE 'queued' BEFORE 'running';
CREATE TYPE "AttemptState" AS ENUM ('queued', 'running', 'done', 'failed', 'dropped');

ALTER TABLE "Asset" ADD "usedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP;

UPDATE "Job" SET "scriptOptions" = "scriptOptions" || jsonb_build_object('chunkFrames', "chunkFrames")
WHERE "chunkFrames" IS NOT NULL;
ALTER TABLE "Job"
  DROP "chunkFrames",
  ADD "needs" JSONB NOT NULL DEFAULT '[]',
  ADD "pinned" JSONB NOT NULL DEFAULT '[]',
  ADD "memoryMb" INTEGER NOT NULL DEFAULT 0,
  ADD "waitingFor" TEXT,
  ADD "waitingSince" TIMESTAMPTZ(3),
  ADD "servedAt" TIMESTAMPTZ(3),
  ADD "framesReused" INTEGER NOT NULL DEFAULT 0,
  ADD "spentCost" DOUBLE PRECISION NOT NULL DEFAULT 0,
  ADD "spentSeconds" DOUBLE PRECISION NOT NULL DEFAULT 0,
  ADD "speed" DOUBLE PRECISION,
  ADD "speedFrames" INTEGER NOT NULL DEFAULT 0,
  ADD "speedAt" TIMESTAMPTZ(3),
  ADD "speedSpan" DOUBLE PRECISION NOT NULL DEFAULT 0;

DROP INDEX "Task_state_jobId_idx";
ALTER TABLE "Task"
  DROP "framesDone",
  ADD "cost" DOUBLE PRECISION NOT NULL DEFAULT 0,
  ADD "rank" INTEGER NOT NULL DEFAULT 0,
  ADD "notBefore" TIMESTAMPTZ(3),
  ADD "contentKey" TEXT,
  ADD "partKey" TEXT,
  ADD "reused" BOOLEAN NOT NULL DEFAULT false;
CREATE INDEX "Task_jobId_state_rank_idx" ON "Task" ("jobId", "state", "rank");
CREATE INDEX "Task_partKey_idx" ON "Task" ("partKey");

-- Chunks without keys cannot be stored, so jobs that are not done start again from their probes.
DELETE FROM "Task" WHERE "kind" <> 'probe' AND "jobId" IN (SELECT "id" FROM "Job" WHERE "state" <> 'done');
UPDATE "Task" SET "state" = 'waiting' WHERE "jobId" IN (SELECT "id" FROM "Job" WHERE "state" <> 'done');
UPDATE "Job" SET "plan" = NULL, "chunksTotal" = 0, "chunksDone" = 0, "framesDone" = 0,
  "state" = CASE WHEN "state" IN ('paused', 'failed', 'cancelled') THEN "state" ELSE 'planning' END
WHERE "state" <> 'done';

CREATE TABLE "Attempt" (
  "id" BIGSERIAL PRIMARY KEY,
  "jobId" UUID NOT NULL REFERENCES "Job" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  "kind" "TaskKind" NOT NULL,
  "index" INTEGER NOT NULL,
  "state" "AttemptState" NOT NULL DEFAULT 'queued',
  "queue" TEXT NOT NULL,
  "backup" BOOLEAN NOT NULL DEFAULT false,
  "agentId" TEXT,
  "framesDone" INTEGER NOT NULL DEFAULT 0,
  "leaseSeconds" DOUBLE PRECISION NOT NULL DEFAULT 0,
  "aliveAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "startedAt" TIMESTAMPTZ(3),
  "finishedAt" TIMESTAMPTZ(3),
  "error" TEXT,
  "blamed" BOOLEAN NOT NULL DEFAULT false
);
CREATE INDEX "Attempt_jobId_kind_index_idx" ON "Attempt" ("jobId", "kind", "index");
CREATE INDEX "Attempt_state_jobId_idx" ON "Attempt" ("state", "jobId");
CREATE INDEX "Attempt_agentId_id_idx" ON "Attempt" ("agentId", "id");

CREATE TABLE "StoredPart" (
  "partKey" TEXT PRIMARY KEY,
  "key" TEXT NOT NULL,
  "sha256" TEXT NOT NULL,
  "bytes" BIGINT NOT NULL,
  "journal" TEXT,
  "usedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX "StoredPart_key_key" ON "StoredPart" ("key");

-- Agents introduce themselves again with their next heartbeat.
DELETE FROM "Agent";
ALTER TABLE "Agent"
  ADD "crew" TEXT NOT NULL,
  ADD "offers" JSONB NOT NULL,
  ADD "filters" JSONB NOT NULL,
  ADD "memoryMb" INTEGER NOT NULL,
  ADD "leaseSeconds" DOUBLE PRECISION NOT NULL,
  ADD "cpuUsed" DOUBLE PRECISION NOT NULL DEFAULT 0,
  ADD "memoryUsedMb" INTEGER NOT NULL DEFAULT 0,
  ADD "asideUntil" TIMESTAMPTZ(3);
