import { PassThrough, type Readable } from "node:stream";
import { type FarmEvents, Worker } from "@framefarm/contracts";
import { type Roster, shownTo } from "../control/roster.ts";
import { maySee } from "../jobs/job-reader.ts";
import type { Caller, Tokens } from "../tokens.ts";
import { isStale, type JobChanges, type Mark } from "./job-changes.ts";

export const FEED_MILLISECONDS = 500;
/** Proxies close connections that stay quiet. */
export const QUIET_MILLISECONDS = 15_000;
/** Lists of agents are long, and change with every heartbeat. */
const ROUNDS_A_ROSTER = 2;
/** A client that is so far behind is dropped. Reading afresh costs it less than catching up. */
const MOST_UNREAD_BYTES = 4 * 2 ** 20;

interface Listener {
  readonly caller: Caller;
  readonly stream: PassThrough;
  sentAt: number;
  /** What it was last told of the agents, by the event's name. */
  readonly knows: Map<string, string>;
}

interface AgentEvent {
  readonly name: string;
  readonly text: string;
  /** Equal for lists that differ only in the times of their heartbeats. */
  readonly gist: string;
}

function eventText<Name extends keyof FarmEvents>(name: Name, data: FarmEvents[Name]): string {
  return `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
}

function agentEvents(caller: Caller, agents: readonly Worker[]): AgentEvent[] {
  return (["workers", "stitchers"] as const).map((name) => {
    const list = shownTo(caller, agents).filter(({ role }) => `${role}s` === name);
    return { name, text: eventText(name, list), gist: JSON.stringify(list.map(({ seenAt: _, ...rest }) => rest)) };
  });
}

/** The event streams of one replica. Each round reads the database once for all of them, and not at all for none. */
export class EventFeed {
  private readonly listeners = new Set<Listener>();
  private mark: Mark | undefined;
  private rounds = 0;

  constructor(
    private readonly changes: Pick<JobChanges, "mark" | "since">,
    private readonly roster: Pick<Roster, "list">,
    private readonly tokens: Pick<Tokens, "watch">,
  ) {}

  /** Every change after this has returned reaches the stream, or else the stream ends. */
  async open(caller: Caller): Promise<Readable> {
    if (!this.mark) {
      const mark = await this.changes.mark();
      this.mark ??= mark;
    }
    const listener: Listener = { caller, stream: new PassThrough(), sentAt: 0, knows: new Map() };
    this.listeners.add(listener);
    const unwatch = this.tokens.watch(caller, () => this.end(listener));
    listener.stream.once("close", unwatch).once("close", () => this.listeners.delete(listener));
    // The response's headers wait for its first bytes.
    this.send(listener, ":\n\n");
    return listener.stream;
  }

  async round(): Promise<void> {
    if (this.mark && isStale(this.mark)) for (const listener of this.listeners) this.end(listener);
    if (!this.mark || this.listeners.size === 0) {
      this.mark = undefined;
      return;
    }
    for (const listener of this.listeners) {
      if (listener.stream.writableLength > MOST_UNREAD_BYTES) listener.stream.destroy();
      else if (Date.now() - listener.sentAt >= QUIET_MILLISECONDS) this.send(listener, ":\n\n");
    }
    this.mark = await this.tellOfJobs(this.mark);
    if (this.rounds++ % ROUNDS_A_ROSTER === 0) await this.tellOfAgents();
  }

  private async tellOfJobs(earlier: Mark): Promise<Mark> {
    const { mark, changed } = await this.changes.since(earlier);
    const events = changed.map(({ id, ownerId, job }) => ({
      ownerId,
      text: job ? eventText("job", job) : eventText("deleted", { id }),
    }));
    for (const listener of this.listeners) {
      const visible = events.filter(({ ownerId }) => maySee(listener.caller, ownerId));
      this.send(listener, visible.map(({ text }) => text).join(""));
    }
    return mark;
  }

  private async tellOfAgents(): Promise<void> {
    const agents = Worker.array().parse(await this.roster.list());
    const byRole = new Map<string, AgentEvent[]>();
    for (const listener of this.listeners) {
      const { caller, knows } = listener;
      const events = byRole.get(caller.role) ?? agentEvents(caller, agents);
      byRole.set(caller.role, events);
      for (const { name, text, gist } of events) {
        if (knows.get(name) !== gist) this.send(listener, text);
        knows.set(name, gist);
      }
    }
  }

  private send(listener: Listener, text: string): void {
    if (text === "" || !listener.stream.writable) return;
    listener.stream.write(text);
    listener.sentAt = Date.now();
  }

  /** An end would wait for a client that does not read. */
  private end(listener: Listener): void {
    this.listeners.delete(listener);
    if (listener.stream.writableLength > 0) listener.stream.destroy();
    else listener.stream.end();
  }
}
