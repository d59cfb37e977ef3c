import { rpc } from "@framefarm/contracts";
import type { ClientDuplexStream } from "@grpc/grpc-js";
import { TaskFailure } from "./task.ts";

const RETRY_MILLISECONDS = 1000;

export type PreviewStream = ClientDuplexStream<rpc.ServePreviewsRequest, rpc.ServePreviewsResponse>;
export type Shown = Partial<Omit<rpc.PreviewResult, "id">>;

export interface PreviewDuty {
  /** As in PreviewOffer. */
  readonly filtersJson: string;
  show(order: rpc.PreviewOrder, signal: AbortSignal): Promise<Shown>;
}

/** Takes previews from the API over a stream of their own, which it keeps open. */
export class PreviewLink {
  private stream: PreviewStream | undefined;
  private retry: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly agentId: string,
    private readonly duty: PreviewDuty,
    private readonly connect: () => PreviewStream,
  ) {}

  /** Settles when the API has answered, or the first try has failed. */
  open(): Promise<void> {
    const stream = this.connect();
    const running = new Map<string, AbortController>();
    this.stream = stream;
    stream.write({ message: { $case: "offer", value: { agentId: this.agentId, filtersJson: this.duty.filtersJson } } });
    stream.on("data", async ({ id, order }: rpc.ServePreviewsResponse) => {
      if (!order) return running.get(id)?.abort();
      const cancel = new AbortController();
      running.set(id, cancel);
      const shown = await this.duty
        .show(order, cancel.signal)
        .catch((error: unknown) => ({ failure: TaskFailure.describe(error) }));
      running.delete(id);
      if (!cancel.signal.aborted)
        stream.write({ message: { $case: "result", value: rpc.PreviewResult.create({ ...shown, id }) } });
    });
    // Heartbeats report an API that cannot be reached.
    stream.on("error", () => {});
    stream.on("status", () => {
      for (const cancel of running.values()) cancel.abort();
      if (!this.closed) this.retry = setTimeout(() => void this.open(), RETRY_MILLISECONDS);
    });
    return new Promise((resolve) => stream.once("data", () => resolve()).once("status", () => resolve()));
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.retry);
    this.stream?.cancel();
  }
}
