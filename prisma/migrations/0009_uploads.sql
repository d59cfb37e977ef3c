CREATE TABLE "Upload" (
  "id" UUID PRIMARY KEY,
  "ownerId" TEXT NOT NULL,
  "sha256" TEXT NOT NULL,
  "bytes" BIGINT NOT NULL,
  "joiningUntil" TIMESTAMPTZ(3),
  "error" TEXT,
  "usedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX "Upload_ownerId_sha256_key" ON "Upload" ("ownerId", "sha256");
