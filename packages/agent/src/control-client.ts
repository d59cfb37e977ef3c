import { setTimeout as sleep } from "node:timers/promises";
import { atMost, type Logger, MESSAGE_BYTES, rpc, SettingsError, type Trust } from "@framefarm/contracts";
import { type ClientDuplexStream, credentials, Metadata, type ServiceError, status } from "@grpc/grpc-js";
import type { PreviewStream } from "./preview-link.ts";
import { Replicas, SPREAD } from "./replicas.ts";

const RETRY_MILLISECONDS = 500;
const CALL_MILLISECONDS = 30_000;

type Callback<Response> = (error: ServiceError | null, response: Response) => void;

/** The agent's side of the control plane. It outlasts restarts of the API. */
export class ControlClient {
  private readonly replicas: Replicas<rpc.ControlPlaneServiceClient>;
  private readonly metadata = new Metadata();
  private stream: ClientDuplexStream<rpc.AttendRequest, rpc.AttendResponse> | undefined;
  private complained = false;
  private welcome = { resolve: (): void => {}, reject: (_: Error): void => {} };
  /** Settles when the API first answers a heartbeat, or refuses the token. */
  readonly admitted = new Promise<void>((resolve, reject) => {
    this.welcome = { resolve, reject };
  });

  constructor(
    private readonly address: string,
    token: string,
    private readonly identity: rpc.Agent,
    private readonly log: Logger,
    private readonly onOrders: (orders: rpc.AttendResponse) => void,
    { ca, servername }: Trust = {},
  ) {
    this.metadata.set("authorization", `Bearer ${token}`);
    const options = {
      ...SPREAD,
      ...(ca && servername && { "grpc.ssl_target_name_override": servername }),
      "grpc.max_receive_message_length": MESSAGE_BYTES,
      "grpc.initial_reconnect_backoff_ms": 200,
      "grpc.max_reconnect_backoff_ms": 2000,
      "grpc.keepalive_time_ms": 20_000,
      "grpc.enable_http_proxy": 0,
    };
    const security = ca ? credentials.createSsl(ca) : credentials.createInsecure();
    this.replicas = new Replicas(address, (one) => new rpc.ControlPlaneServiceClient(one, security, options));
  }

  heartbeat(request: Omit<rpc.AttendRequest, "agent">): void {
    const agent = this.stream ? undefined : this.identity;
    this.stream ??= this.attend();
    this.stream.write({ ...request, agent });
  }

  private attend(): ClientDuplexStream<rpc.AttendRequest, rpc.AttendResponse> {
    const client = this.replicas.current;
    const stream = client.attend(this.metadata);
    stream.on("data", (orders: rpc.AttendResponse) => {
      this.complained = false;
      this.welcome.resolve();
      this.onOrders(orders);
    });
    stream.on("error", (error: ServiceError) => {
      this.replicas.failed(client);
      if (error.code === status.UNAUTHENTICATED) {
        this.welcome.reject(new SettingsError(`the API at ${this.address} refuses this token`));
        // Without a crew it takes no more queue entries, which it could not claim.
        this.onOrders({ cancel: [] });
      }
      if (!this.complained) this.log.warn({ address: this.address, reason: error.details }, "cannot reach the API");
      this.complained = true;
    });
    stream.on("status", () => {
      if (this.stream === stream) this.stream = undefined;
    });
    return stream;
  }

  servePreviews(): PreviewStream {
    return this.replicas.current.servePreviews(this.metadata);
  }

  claim(request: rpc.ClaimRequest, signal: AbortSignal): Promise<rpc.ClaimResponse> {
    return this.insist((options, done) => this.replicas.current.claim(request, this.metadata, options, done), signal);
  }

  async report(request: rpc.ReportRequest, signal: AbortSignal): Promise<void> {
    await this.insist<rpc.ReportResponse>(
      (options, done) => this.replicas.current.report(request, this.metadata, options, done),
      signal,
    );
  }

  /** Calls until the API answers. After `signal`, a failure is final. */
  private async insist<Response>(
    call: (options: { deadline: number }, done: Callback<Response>) => void,
    signal: AbortSignal,
  ): Promise<Response> {
    for (;;) {
      const client = this.replicas.current;
      const [error, response] = await new Promise<Parameters<Callback<Response>>>((resolve) => {
        call({ deadline: Date.now() + CALL_MILLISECONDS }, (...outcome) => resolve(outcome));
      });
      if (!error) return response;
      if (signal.aborted || error.code === status.INVALID_ARGUMENT) throw error;
      this.replicas.failed(client);
      await sleep(RETRY_MILLISECONDS);
    }
  }

  /** Ending the stream tells the API that this agent has left. */
  async close(): Promise<void> {
    this.complained = true;
    const { stream } = this;
    if (stream) await atMost(1000, new Promise((resolve) => stream.on("status", resolve).end()));
    stream?.cancel();
    this.replicas.close();
  }
}
