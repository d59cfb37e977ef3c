import type { JobState, Lane } from "@framefarm/contracts";
import { Prisma, type Transaction } from "../database.ts";
import { meets } from "./needs.ts";

/** A silent agent is given no more work after this long, or sooner if its lease is shorter. */
const SILENCE_SECONDS = 10;

/** Conditions on a row of "Agent". */
export const ALIVE = Prisma.sql`"seenAt" > now() - make_interval(secs => least("leaseSeconds", ${SILENCE_SECONDS}))`;
export const AVAILABLE = Prisma.sql`${ALIVE} AND NOT "draining" AND ("asideUntil" IS NULL OR "asideUntil" < now())`;

/** The available agents that can take the same tasks. */
export interface Crew {
  readonly name: string;
  readonly role: string;
  readonly offers: readonly string[];
  readonly memoryMb: number;
  readonly size: number;
}

export interface Demands {
  readonly state: JobState;
  readonly needs: readonly string[];
  readonly pinned: readonly string[];
  readonly memoryMb: number;
}

export function availableCrews(db: Transaction): Promise<Crew[]> {
  return db.$queryRaw<Crew[]>`
    SELECT "crew" AS "name", "role", "offers", "memoryMb", count(*)::int AS "size"
    FROM "Agent" WHERE ${AVAILABLE} GROUP BY 1, 2, 3, 4`;
}

/** A job has tasks in one lane at a time. */
export function laneOf(state: JobState): Lane {
  return state === "planning" ? "probe" : state === "stitching" ? "stitch" : "render";
}

/** Those that may take the job's next task. If none has the memory that it asks for, the largest may try. */
export function crewsFor({ state, needs, pinned, memoryMb }: Demands, crews: readonly Crew[]): Crew[] {
  if (laneOf(state) === "stitch") return crews.filter(({ role }) => role === "stitcher");
  const able = crews.filter(({ role, offers }) => role === "worker" && meets(offers, needs) && meets(offers, pinned));
  const enough = Math.min(memoryMb, Math.max(...able.map((crew) => crew.memoryMb)));
  return able.filter((crew) => crew.memoryMb >= enough);
}
