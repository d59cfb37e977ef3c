CREATE TABLE "PreviewLane" (
  "agentId" TEXT PRIMARY KEY,
  "replica" TEXT NOT NULL,
  "filters" JSONB NOT NULL,
  "heldAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

-- Rows live for milliseconds and hold compressed pictures, so they are neither logged nor compressed again.
CREATE UNLOGGED TABLE "PreviewLetter" (
  "id" BIGSERIAL PRIMARY KEY,
  "recipient" TEXT NOT NULL,
  "body" BYTEA NOT NULL,
  "sentAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
ALTER TABLE "PreviewLetter" ALTER COLUMN "body" SET STORAGE EXTERNAL;

CREATE TABLE "PreviewDemand" (
  "ownerId" TEXT PRIMARY KEY,
  "askedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
