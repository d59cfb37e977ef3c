import { randomUUID } from "node:crypto";
import { FilterEntry, Label, type Logger, rpc } from "@framefarm/contracts";
import type { ServerDuplexStream } from "@grpc/grpc-js";
import type { Database } from "../database.ts";
import { Routine } from "../routine.ts";
import { type Lane, Lanes } from "./lanes.ts";
import { Relay } from "./relay.ts";

type Stream = ServerDuplexStream<rpc.ServePreviewsRequest, rpc.ServePreviewsResponse>;

interface Pending {
  readonly lane: Lane;
  settle(result: rpc.PreviewResult): void;
}

const RENEWAL_MILLISECONDS = 2000;

/** Passes previews to workers and their results back, through another replica if that one holds the worker's stream. */
export class Exchange {
  readonly lanes: Lanes;
  private readonly relay: Relay;
  private readonly renewal: Routine;
  private readonly streams = new Map<string, Stream>();
  private readonly pending = new Map<string, Pending>();

  constructor(
    db: Database,
    databaseUrl: string,
    private readonly log: Logger,
  ) {
    this.lanes = new Lanes(db);
    this.relay = new Relay(db, databaseUrl, (letter) => this.receive(letter), log);
    this.renewal = new Routine("renew the preview lanes", RENEWAL_MILLISECONDS, () => this.renew(), log);
  }

  /** For as long as a worker's stream lasts. */
  async serve(stream: Stream): Promise<void> {
    let lane: Lane | undefined;
    const requests: AsyncIterable<rpc.ServePreviewsRequest> = stream.iterator({ destroyOnReturn: false });
    try {
      for await (const { message } of requests) {
        if (message?.$case === "result" && this.pending.get(message.value.id)?.lane.agentId === lane?.agentId)
          this.settle(message.value);
        if (message?.$case !== "offer" || lane) continue;
        lane = { agentId: Label.parse(message.value.agentId), replica: this.relay.address };
        this.streams.set(lane.agentId, stream);
        await this.lanes.open(lane, FilterEntry.array().parse(JSON.parse(message.value.filtersJson)));
        // It now knows that previews can reach it.
        stream.write({ id: "", order: undefined });
      }
      stream.end();
    } finally {
      if (lane && this.streams.get(lane.agentId) === stream) {
        this.streams.delete(lane.agentId);
        for (const [id, { lane: used }] of this.pending) if (used.agentId === lane.agentId) this.lose(id);
        // Otherwise it lapses.
        await this.lanes.close(lane).catch(() => {});
      }
    }
  }

  /** Rejects only with the signal's reason. */
  ask(lane: Lane, order: rpc.PreviewOrder, signal: AbortSignal): Promise<rpc.PreviewResult> {
    const id = randomUUID();
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const withdraw = (): void => {
        this.pending.delete(id);
        void sent.then(() => this.send(lane, { id, order: undefined }));
        reject(signal.reason);
      };
      signal.addEventListener("abort", withdraw);
      const settle = (result: rpc.PreviewResult): void => {
        signal.removeEventListener("abort", withdraw);
        resolve(result);
      };
      this.pending.set(id, { lane, settle });
      const sent = this.send(lane, { id, order });
    });
  }

  private async send({ agentId, replica }: Lane, request: rpc.ServePreviewsResponse): Promise<void> {
    if (replica !== this.relay.address) {
      const message = { $case: "request", value: request } as const;
      return this.relay.send(replica, { agentId, message }).catch((err: unknown) => {
        this.log.warn({ err }, "cannot pass a preview to another replica");
        this.lose(request.id);
      });
    }
    const stream = this.streams.get(agentId);
    if (stream) stream.write(request);
    else this.lose(request.id);
  }

  private receive({ sender, agentId, message }: rpc.RelayedPreview): void {
    if (message?.$case === "result") this.settle(message.value);
    if (message?.$case !== "request") return;
    const lane = { agentId, replica: this.relay.address };
    const settle = (value: rpc.PreviewResult): void =>
      void this.relay
        .send(sender, { agentId, message: { $case: "result", value } })
        .catch((err: unknown) => this.log.warn({ err }, "cannot pass a preview to another replica"));
    if (message.value.order) this.pending.set(message.value.id, { lane, settle });
    else this.pending.delete(message.value.id);
    void this.send(lane, message.value);
  }

  private settle(result: rpc.PreviewResult): void {
    this.pending.get(result.id)?.settle(result);
    this.pending.delete(result.id);
  }

  private lose(id: string): void {
    this.settle(rpc.PreviewResult.create({ id, failure: { message: "the worker has gone away" } }));
  }

  private async renew(): Promise<void> {
    const { address } = this.relay;
    const relayed = [...this.pending].filter(([, { lane }]) => lane.replica !== address);
    await this.lanes.renew(address, [...this.streams.keys()]);
    if (relayed.length === 0) return;
    // A replica that dies cannot say that it has lost its workers.
    const holders = new Map((await this.lanes.held()).map(({ agentId, replica }) => [agentId, replica]));
    for (const [id, { lane }] of relayed) if (holders.get(lane.agentId) !== lane.replica) this.lose(id);
  }

  get routines(): Routine[] {
    return [this.renewal, this.relay.routine];
  }

  wake(): void {
    this.relay.routine.wake();
    this.renewal.wake();
  }

  async stop(): Promise<void> {
    await Promise.all([this.relay.stop(), this.renewal.stop()]);
  }
}
