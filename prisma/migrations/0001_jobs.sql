CREATE TYPE "Role" AS ENUM ('admin', 'submitter', 'viewer', 'worker');
CREATE TYPE "JobState" AS ENUM ('planning', 'queued', 'rendering', 'stitching', 'paused', 'done', 'failed', 'cancelled');
CREATE TYPE "TaskKind" AS ENUM ('probe', 'chunk', 'sound', 'stitch');
CREATE TYPE "TaskState" AS ENUM ('waiting', 'running', 'done', 'failed');

CREATE TABLE "Token" (
  "id" TEXT PRIMARY KEY,
  "name" TEXT NOT NULL,
  "role" "Role" NOT NULL,
  "hash" TEXT NOT NULL,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX "Token_hash_key" ON "Token" ("hash");

CREATE TABLE "Asset" (
  "sha256" TEXT NOT NULL,
  "ownerId" TEXT NOT NULL,
  "bytes" BIGINT NOT NULL,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY ("sha256", "ownerId")
);

CREATE TABLE "Job" (
  "id" UUID PRIMARY KEY,
  "serial" BIGSERIAL NOT NULL,
  "ownerId" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "state" "JobState" NOT NULL,
  "priority" INTEGER NOT NULL,
  "script" TEXT NOT NULL,
  "scriptPath" TEXT NOT NULL,
  "assets" JSONB NOT NULL,
  "scriptOptions" JSONB NOT NULL,
  "output" JSONB NOT NULL,
  "chunkFrames" INTEGER,
  "idempotencyKey" TEXT,
  "requestHash" TEXT NOT NULL,
  "plan" JSONB,
  "chunksTotal" INTEGER NOT NULL DEFAULT 0,
  "chunksDone" INTEGER NOT NULL DEFAULT 0,
  "chunksReused" INTEGER NOT NULL DEFAULT 0,
  "framesDone" INTEGER NOT NULL DEFAULT 0,
  "error" TEXT,
  "errorLocation" JSONB,
  "resultKey" TEXT,
  "resultSha256" TEXT,
  "resultBytes" BIGINT,
  "sideFiles" JSONB,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "startedAt" TIMESTAMPTZ(3),
  "finishedAt" TIMESTAMPTZ(3)
);
CREATE UNIQUE INDEX "Job_serial_key" ON "Job" ("serial");
CREATE UNIQUE INDEX "Job_ownerId_idempotencyKey_key" ON "Job" ("ownerId", "idempotencyKey");
CREATE INDEX "Job_state_idx" ON "Job" ("state");

CREATE TABLE "Task" (
  "jobId" UUID NOT NULL REFERENCES "Job" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  "kind" "TaskKind" NOT NULL,
  "index" INTEGER NOT NULL,
  "state" "TaskState" NOT NULL DEFAULT 'waiting',
  "firstFrame" INTEGER NOT NULL DEFAULT 0,
  "endFrame" INTEGER NOT NULL DEFAULT 0,
  "framesDone" INTEGER NOT NULL DEFAULT 0,
  "attempt" INTEGER NOT NULL DEFAULT 0,
  "failures" INTEGER NOT NULL DEFAULT 0,
  "agentId" TEXT,
  "key" TEXT,
  "sha256" TEXT,
  "bytes" BIGINT,
  "journal" TEXT,
  "startedAt" TIMESTAMPTZ(3),
  "finishedAt" TIMESTAMPTZ(3),
  PRIMARY KEY ("jobId", "kind", "index")
);
CREATE INDEX "Task_state_jobId_idx" ON "Task" ("state", "jobId");

CREATE TABLE "LogEntry" (
  "id" BIGSERIAL PRIMARY KEY,
  "jobId" UUID NOT NULL REFERENCES "Job" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "level" TEXT NOT NULL,
  "message" TEXT NOT NULL
);
CREATE INDEX "LogEntry_jobId_id_idx" ON "LogEntry" ("jobId", "id");

CREATE TABLE "Agent" (
  "id" TEXT PRIMARY KEY,
  "role" TEXT NOT NULL,
  "host" TEXT NOT NULL,
  "threads" INTEGER NOT NULL,
  "vectorTarget" TEXT NOT NULL,
  "draining" BOOLEAN NOT NULL DEFAULT false,
  "seenAt" TIMESTAMPTZ(3) NOT NULL
);
