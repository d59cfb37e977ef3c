import { AttemptId, Label, type rpc, type Worker } from "@framefarm/contracts";
import { z } from "zod";
import { Batcher } from "../batcher.ts";
import type { AgentRow, Database, Prisma } from "../database.ts";
import { Refusal } from "../refusal.ts";
import { ALIVE, AVAILABLE } from "../scheduling/crews.ts";
import { crewOf, offered, offersOf, Phrases } from "../scheduling/needs.ts";
import type { Caller } from "../tokens.ts";

/** An agent that has been silent for this long is forgotten. */
const ABSENCE_MILLISECONDS = 3_600_000;
/** All heartbeats of this long are written together. */
const BATCH_MILLISECONDS = 100;

const Plugin = z.object({ name: Label, version: Label, digest: Label, filters: z.array(Label) });
const Identity = z.object({
  id: Label,
  role: z.enum(["worker", "stitcher"]),
  host: Label,
  threads: z.int32().min(1),
  vectorTarget: Label,
  build: Label,
  tags: z.array(Label),
  plugins: z.array(Plugin),
  memoryMb: z.int32().min(0),
  leaseSeconds: z.number().positive().max(2_000_000),
});

/** An agent as its row describes it. */
export type Member = Omit<Prisma.AgentCreateInput, "seenAt">;

interface Heartbeat {
  readonly member: Member;
  readonly request: rpc.AttendRequest;
}

/** What is running may be other people's jobs. */
export function shownTo({ role }: Caller, agents: readonly Worker[]): Worker[] {
  return agents.map((agent) => (role === "submitter" ? { ...agent, running: [] } : agent));
}

/** The agents that are alive. Orders come from the database, so any replica of the API can give them. */
export class Roster {
  private readonly batcher = new Batcher(
    (beats: Heartbeat[]) => this.record(beats),
    BATCH_MILLISECONDS,
    Number.POSITIVE_INFINITY,
  );

  constructor(private readonly db: Database) {}

  /** Checks what an agent says of itself. */
  static memberOf(introduction: rpc.Agent | undefined): Member {
    const agent = Identity.parse(introduction);
    const { build: _, tags: __, plugins, ...plain } = agent;
    const filters = plugins.flatMap(({ name, filters }) => filters.map((filter) => [filter.toLowerCase(), name]));
    return { ...plain, crew: crewOf(agent), offers: offersOf(agent), filters };
  }

  async heartbeat(member: Member, request: rpc.AttendRequest): Promise<rpc.AttendResponse> {
    for (const { attempt } of request.running) AttemptId.parse(attempt);
    return (await this.batcher.add("", { member, request })) ?? { cancel: [] };
  }

  private async record(beats: readonly Heartbeat[]): Promise<rpc.AttendResponse[]> {
    const latest = [...new Map(beats.map((beat) => [beat.member.id, beat])).values()];
    const pulses = latest.map(({ member: { id }, request: { leaving, cpuUsed, memoryUsedMb } }) => ({
      id,
      leaving,
      cpuUsed: Number.isFinite(cpuUsed) ? cpuUsed : 0,
      memoryUsedMb,
    }));
    const touch = (): Promise<{ id: string; available: boolean }[]> => this.db.$queryRaw`
      UPDATE "Agent" g SET "seenAt" = now(), "draining" = "draining" OR p."leaving", "cpuUsed" = p."cpuUsed",
        "memoryUsedMb" = p."memoryUsedMb"
      FROM json_to_recordset(${JSON.stringify(pulses)}::json) AS p("id" text, "leaving" bool, "cpuUsed" float8, "memoryUsedMb" int)
      WHERE g."id" = p."id" RETURNING g."id", ${AVAILABLE} AS "available"`;
    let agents = await touch();
    if (agents.length < latest.length) {
      const data = latest.map(({ member }) => ({ ...member, seenAt: new Date() }));
      await this.db.agent.createMany({ data, skipDuplicates: true });
      agents = await touch();
    }
    const available = new Set(agents.filter(({ available }) => available).map(({ id }) => id));
    const wanted = await this.renew(latest);
    return beats.map(({ member, request }) => ({
      cancel: request.running.flatMap(({ attempt }) => (attempt && !wanted.has(attempt.number) ? attempt : [])),
      crew: available.has(member.id) ? member.crew : undefined,
    }));
  }

  /** Gives the attempts that are still wanted. One that is being changed is skipped, which rules out a deadlock. */
  private async renew(beats: readonly Heartbeat[]): Promise<Set<number>> {
    const progress = beats.flatMap(({ member, request }) =>
      request.running.map(({ attempt, framesDone }) => ({ number: attempt?.number, framesDone, agentId: member.id })),
    );
    if (progress.length === 0) return new Set();
    const rows = await this.db.$queryRaw<{ number: number }[]>`
      WITH p AS (
        SELECT p.* FROM json_to_recordset(${JSON.stringify(progress)}::json) AS p("number" bigint, "framesDone" int, "agentId" text)
        CROSS JOIN LATERAL (SELECT * FROM "Attempt" WHERE "id" = p."number" LIMIT 1) a
        WHERE a."state" = 'running' AND a."agentId" = p."agentId"
      ), "renewed" AS (
        UPDATE "Attempt" SET "aliveAt" = now(), "framesDone" = p."framesDone" FROM p
        WHERE "id" = p."number" AND "id" IN (
          SELECT "id" FROM "Attempt" WHERE "id" = ANY(ARRAY(SELECT "number" FROM p)) FOR NO KEY UPDATE SKIP LOCKED)
      )
      SELECT "number"::float8 FROM p`;
    return new Set(rows.map(({ number }) => number));
  }

  async leave(id: string): Promise<void> {
    const long = new Date(Date.now() - ABSENCE_MILLISECONDS);
    await this.db.agent.deleteMany({ where: { OR: [{ id }, { seenAt: { lt: long } }] } });
  }

  async list(): Promise<Worker[]> {
    const agents = await this.db.$queryRaw<AgentRow[]>`SELECT * FROM "Agent" WHERE ${ALIVE} ORDER BY "id" DESC`;
    const running = new Map<string | null, Worker["running"]>();
    for (const { agentId, startedAt, aliveAt, ...attempt } of await this.db.attempt.findMany({
      where: { state: "running" },
    })) {
      running.set(agentId, [
        ...(running.get(agentId) ?? []),
        { ...attempt, startedAt: (startedAt ?? aliveAt).toISOString() },
      ]);
    }
    return agents.map(({ offers, asideUntil, seenAt, ...agent }) => ({
      ...agent,
      build: offered(Phrases.parse(offers), "build").join(),
      tags: offered(Phrases.parse(offers), "tag"),
      plugins: offered(Phrases.parse(offers), "plugin"),
      asideUntil: asideUntil && asideUntil > new Date() ? asideUntil.toISOString() : null,
      running: running.get(agent.id) ?? [],
      seenAt: seenAt.toISOString(),
    }));
  }

  /** Undoing it also takes back a worker that was set aside. */
  async drain(id: string, draining: boolean): Promise<void> {
    const data = draining ? { draining } : { draining, asideUntil: new Date() };
    const { count } = await this.db.agent.updateMany({ where: { id }, data });
    if (count === 0) throw new Refusal(404, `there is no worker ${id}`);
  }
}
