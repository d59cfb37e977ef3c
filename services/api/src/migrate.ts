import { setTimeout as sleep } from "node:timers/promises";
import { ApiSettings, createLogger, type Environment, readSettings } from "@framefarm/contracts";
import { isOutage, openStorage } from "@framefarm/storage";
import pg from "pg";
import { openDatabase } from "./database.ts";

const RETRY_MILLISECONDS = 500;
const CONNECT_MILLISECONDS = 5000;
/** The SQLSTATE classes of broken connections, too many of them, and a server that is starting or stopping. */
const PASSING_STATE = /^(08|53|57)/;

/** A server that refuses the password, or lacks the database, will go on doing so. */
const databaseIsAway = (error: unknown): boolean =>
  !(error instanceof pg.DatabaseError) || PASSING_STATE.test(error.code ?? "");

async function reachDatabase(connectionString: string): Promise<void> {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: CONNECT_MILLISECONDS });
  try {
    await client.connect();
  } finally {
    await client.end();
  }
}

/** A name with several addresses fails with an error for each, and no message of its own. */
function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join("; ");
  return error instanceof Error && error.name === "Error" ? error.message : String(error);
}

/** Prepares the database, and if asked the bucket, for an API. Any number may run at once. */
export async function migrate(
  environment: Environment,
  { waitSeconds, createBucket }: { readonly waitSeconds: number; readonly createBucket: boolean },
): Promise<void> {
  const settings = readSettings(ApiSettings.pick({ DATABASE_URL: true, LOG_LEVEL: true }), environment);
  const bucket = createBucket && readSettings(ApiSettings.pick({ STORAGE_URL: true }), environment).STORAGE_URL;
  const log = createLogger("migrate", settings.LOG_LEVEL);
  const deadline = Date.now() + waitSeconds * 1000;

  async function patiently(
    what: string,
    step: () => Promise<void>,
    isAway: (error: unknown) => boolean,
  ): Promise<void> {
    for (let told = ""; ; await sleep(RETRY_MILLISECONDS)) {
      try {
        return await step();
      } catch (error) {
        const reason = reasonOf(error);
        if (!isAway(error) || Date.now() >= deadline) throw new Error(`${what} cannot be used: ${reason}`);
        if (reason !== told) log.info({ reason }, `waiting for ${what}`);
        told = reason;
      }
    }
  }

  await patiently("the database", () => reachDatabase(settings.DATABASE_URL), databaseIsAway);
  await (await openDatabase(settings.DATABASE_URL, log)).$disconnect();
  log.info("the database is up to date");
  if (!bucket) return;
  const storage = await openStorage(bucket, environment);
  try {
    await patiently("the bucket", async () => storage.createBucket?.(), isOutage);
    await storage.check();
    log.info("the storage is ready");
  } finally {
    storage.close();
  }
}
