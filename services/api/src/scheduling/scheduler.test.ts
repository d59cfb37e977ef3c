import { join } from "node:path";
import { createLogger } from "@framefarm/contracts";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startPostgres } from "../../../../packages/cli/src/embedded/postgres.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { openControlDatabase, openDatabase } from "../database.ts";
import { JobStore } from "../jobs/job-store.ts";
import { Scheduler } from "./scheduler.ts";
import { watchStarvation } from "./starvation.ts";
import { Supervisor } from "./supervisor.ts";

const log = createLogger("test", "error");
let postgres;
let db;

// 10,000 waiting jobs of two chunks, 20,000 finished attempts and 200 idle workers, in tables without statistics.
beforeAll(async () => {
  postgres = await startPostgres(join(folderWith(), "postgres"), [
    "autovacuum=off",
    "shared_preload_libraries=pg_stat_statements",
  ]);
  await (await openDatabase(postgres.url, log)).$disconnect();
  db = openControlDatabase(postgres.url, log);
  await db.$executeRaw`CREATE EXTENSION pg_stat_statements`;
  await db.$executeRaw`
    INSERT INTO "Job" ("id", "serial", "ownerId", "name", "state", "priority", "script", "scriptPath", "assets",
      "scriptOptions", "output", "requestHash", "chunksTotal")
    SELECT gen_random_uuid(), n, 'one', '', 'queued', (n > 9990)::int, '', '', '[]', '{}', '{}', '', 2 FROM generate_series(1, 10000) n`;
  await db.$executeRaw`
    INSERT INTO "Task" ("jobId", "kind", "index", "rank", "notBefore")
    SELECT "id", 'chunk', n, n, CASE WHEN "serial" <= 300 THEN now() + interval '1 h' END FROM "Job", generate_series(0, 1) n`;
  await db.$executeRaw`
    INSERT INTO "Attempt" ("jobId", "kind", "index", "state", "queue", "agentId")
    SELECT "id", 'chunk', n, 'done', '', 'w' || n % 100 FROM "Job", generate_series(1, 20000) n WHERE "serial" = 1`;
  await db.$executeRaw`
    INSERT INTO "Agent" ("id", "role", "host", "threads", "vectorTarget", "crew", "offers", "filters", "memoryMb", "leaseSeconds", "seenAt")
    SELECT 'w' || n, 'worker', '', 1, '', 'crew', '[]', '[]', 1000, 30, now() + interval '1 h' FROM generate_series(1, 200) n`;
});
afterAll(async () => {
  await db?.$disconnect();
  await postgres?.stop();
});

/** The rows that the statements of `work` give or change, and the pages that they touch. */
async function costOf(work) {
  await db.$executeRaw`SELECT pg_stat_statements_reset()`;
  await work();
  const [cost] = await db.$queryRaw`
    SELECT sum("rows")::int AS "rows", sum(shared_blks_hit + shared_blks_read)::int AS "pages" FROM pg_stat_statements`;
  return cost;
}

test("a round picks from 10,000 waiting jobs by priority and age, and fetches a few rows for each idle worker", async () => {
  const queued = [];
  const scheduler = new Scheduler(db, { dispatch: async (attempts) => queued.push(...attempts) });
  const { rows, pages } = await costOf(() => scheduler.schedule());
  const serials = new Map(
    (await db.$queryRaw`SELECT "id", "serial"::int FROM "Job"`).map(({ id, serial }) => [id, serial]),
  );
  const range = (first, count) => Array.from({ length: count }, (_, i) => first + i);
  // Both chunks of the ten urgent jobs, then one of each of the oldest that are not backing off.
  expect(queued.map(({ task }) => serials.get(task.jobId)).sort((a, b) => a - b)).toEqual([
    ...range(301, 180),
    ...range(9991, 10).flatMap((serial) => [serial, serial]),
  ]);
  expect(rows).toBeLessThan(5 * 200);
  expect(pages).toBeLessThan(100 * 200);
});

test("supervision reads neither every attempt nor a row for each waiting job", async () => {
  const store = new JobStore(db, { changed() {}, ended() {} }, log);
  const { rows, pages } = await costOf(async () => {
    await watchStarvation(db, store, { FRAMEFARM_WAIT_SECONDS: 60, FRAMEFARM_REPLAN_SECONDS: 60 });
    await new Supervisor(db, store, log).supervise();
  });
  expect(rows).toBeLessThan(1000);
  expect(pages).toBeLessThan(10_000);
});
