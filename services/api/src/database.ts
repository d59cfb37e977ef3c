import { fileURLToPath } from "node:url";
import type { Logger } from "@framefarm/contracts";
import { PrismaPg } from "@prisma/adapter-pg";
import { runner } from "node-pg-migrate";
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
  const onPoolError = (err: Error): void => log.warn({ err }, "lost a database connection");
  return new PrismaClient({
    adapter: new PrismaPg({ connectionString: url }, { onPoolError }),
    transactionOptions: { maxWait: 30_000, timeout: 120_000 },
  });
}

/** Advisory locks, by what they guard. */
export const Lock = { scheduling: 1, asset: 2, owner: 4 } as const;

/** Held until the transaction ends. */
export async function takeLock(tx: Transaction, lock: number, name: string = ""): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${lock}::int, hashtext(${name}))`;
}
