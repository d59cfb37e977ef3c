import { type rpc, TaskId, type Worker } from "@framefarm/contracts";
import type { Database } from "../database.ts";
import { Refusal } from "../refusal.ts";

/** An agent that has been silent for this long is no longer listed. */
const SILENCE_MILLISECONDS = 10_000;
/** And after this long it is forgotten. */
const ABSENCE_MILLISECONDS = 3_600_000;

const ago = (milliseconds: number): Date => new Date(Date.now() - milliseconds);

/** The agents that are alive. Orders come from the database, so any replica of the API can give them. */
export class Roster {
  constructor(private readonly db: Database) {}

  async heartbeat(agent: rpc.Agent, running: readonly rpc.Progress[]): Promise<rpc.AttendResponse> {
    const seenAt = new Date();
    const { draining } = await this.db.agent.upsert({
      where: { id: agent.id },
      create: { ...agent, seenAt },
      update: { seenAt },
    });
    const cancel: rpc.Attempt[] = [];
    for (const { attempt, framesDone } of running) {
      if (!attempt) continue;
      const where = { ...TaskId.parse(attempt.task), attempt: attempt.number, state: "running" } as const;
      if ((await this.db.task.updateMany({ where, data: { framesDone } })).count === 0) cancel.push(attempt);
    }
    return { cancel, drain: draining };
  }

  async leave(id: string): Promise<void> {
    await this.db.agent.deleteMany({ where: { OR: [{ id }, { seenAt: { lt: ago(ABSENCE_MILLISECONDS) } }] } });
  }

  async list(): Promise<Worker[]> {
    const agents = await this.db.agent.findMany({
      where: { seenAt: { gt: ago(SILENCE_MILLISECONDS) } },
      orderBy: { id: "desc" },
    });
    const running = new Map<string | null, TaskId[]>();
    for (const { agentId, jobId, kind, index } of await this.db.task.findMany({ where: { state: "running" } })) {
      running.set(agentId, [...(running.get(agentId) ?? []), { jobId, kind, index }]);
    }
    return agents.map((agent) => ({
      ...agent,
      running: running.get(agent.id) ?? [],
      seenAt: agent.seenAt.toISOString(),
    }));
  }

  async drain(id: string): Promise<void> {
    const { count } = await this.db.agent.updateMany({ where: { id }, data: { draining: true } });
    if (count === 0) throw new Refusal(404, `there is no worker ${id}`);
  }
}
