CREATE TABLE "Session" (
  "hash" TEXT PRIMARY KEY,
  "tokenId" TEXT NOT NULL,
  "expiresAt" TIMESTAMPTZ(3) NOT NULL
);
CREATE INDEX "Session_tokenId_expiresAt_idx" ON "Session" ("tokenId", "expiresAt");

CREATE TABLE "LoadSample" (
  "at" TIMESTAMPTZ(3) PRIMARY KEY,
  "load" JSONB NOT NULL
);

CREATE TABLE "JobTouch" (
  "jobId" UUID PRIMARY KEY,
  "ownerId" TEXT NOT NULL,
  "transaction" BIGINT NOT NULL,
  "at" TIMESTAMPTZ(3) NOT NULL
);

-- Not NOTIFY, which makes the commits of all jobs take turns.
CREATE FUNCTION "touchJob"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "JobTouch" AS t
  VALUES (coalesce(NEW."id", OLD."id"), coalesce(NEW."ownerId", OLD."ownerId"), pg_current_xact_id()::text::bigint, clock_timestamp())
  ON CONFLICT ("jobId") DO UPDATE SET "transaction" = excluded."transaction", "at" = excluded."at"
  WHERE t."transaction" <> excluded."transaction";
  RETURN NULL;
END $$;
CREATE TRIGGER "touchJob" AFTER INSERT OR UPDATE OR DELETE ON "Job" FOR EACH ROW EXECUTE FUNCTION "touchJob"();
