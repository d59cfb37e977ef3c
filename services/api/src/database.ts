import { fileURLToPath } from "node:url";
import type { Logger } from "@framefarm/contracts";
import { PrismaPg } from "@prisma/adapter-pg";
import { runner } from "node-pg-migrate";
import type { PoolConfig } from "pg";
import { type Prisma, PrismaClient } from "./generated/prisma/client.ts";

export type {
  Agent as AgentRow,
  Attempt as AttemptRow,
  Delivery as DeliveryRow,
  Job as JobRow,
  Task as TaskRow,
} from "./generated/prisma/client.ts";
export { Prisma } from "./generated/prisma/client.ts";
export type Database = PrismaClient;
export type Transaction = Prisma.TransactionClient;

const MIGRATIONS = fileURLToPath(new URL("../../../prisma/migrations", import.meta.url));
const TRANSACTION_MILLISECONDS = 120_000;

/** Brings the tables up to date first. Replicas that start together take turns at that. */
export async function openDatabase(url: string, log: Logger): Promise<Database> {
  const debug = (message: string): void => log.debug(message);
  await runner({
    databaseUrl: url,
    dir: MIGRATIONS,
    direction: "up",
    migrationsTable: "migrations",
    advisoryLockMode: "wait",
    logger: { info: debug, warn: debug, error: (message) => log.error(message) },
  });
  return connect({ connectionString: url }, log);
}

/**
 * Scheduling looks up a few rows by key, in tables that can grow a thousandfold before PostgreSQL next analyses them.
 * With stale statistics the planner would read them whole. Bitmap scans also never mark the index entries that changes
 * of state leave dead, and so read more of them with each chunk.
 *
 * A replica that freezes in a transaction loses its locks when the transaction would have timed out.
 */
const CONTROL_SETTINGS = `SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off; SET random_page_cost = 1.1;
  SET idle_in_transaction_session_timeout = ${TRANSACTION_MILLISECONDS}`;
/** Enough for the batches of claims and reports, and for heartbeats, routines and commands beside them. */
const CONTROL_CONNECTIONS = 14;

/** Connections for scheduling and for changing jobs, after `openDatabase`. Reads never wait for one of these. */
export function openControlDatabase(url: string, log: Logger): Database {
  return connect(
    { connectionString: url, max: CONTROL_CONNECTIONS, onConnect: (client) => client.query(CONTROL_SETTINGS) },
    log,
  );
}

function connect(pool: PoolConfig, log: Logger): Database {
  const onPoolError = (err: Error): void => log.warn({ err }, "lost a database connection");
  return new PrismaClient({
    adapter: new PrismaPg(pool, { onPoolError }),
    transactionOptions: { maxWait: 30_000, timeout: TRANSACTION_MILLISECONDS },
  });
}

/** Advisory locks, by what they guard. */
export const Lock = { scheduling: 1, asset: 2, owner: 4 } as const;

/** Held until the transaction ends. */
export async function takeLock(tx: Transaction, lock: number, name: string = ""): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${lock}::int, hashtext(${name}))`;
}
