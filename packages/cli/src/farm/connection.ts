import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { Trust } from "@framefarm/contracts/certificates";
import { Problem } from "@framefarm/contracts/jobs";
import { Agent, type Dispatcher, request } from "undici";
import type { FarmAddress } from "./local-farm.ts";

/** How long a farm that has answered may be out of reach: long enough for the API to restart. */
const PATIENCE_MILLISECONDS = 120_000;
const RETRY_MILLISECONDS = 500;

interface Call {
  /** A stream is made anew for each try. */
  readonly body?: string | (() => Readable);
  readonly headers?: Record<string, string>;
  readonly allow?: number;
  /** It is not repeated, as a first try whose answer was lost may have taken effect. */
  readonly once?: boolean;
}

/** The farm did not answer, or failed: the same request may work later. */
class Unavailable extends Error {}

/** Requests to a farm, which outlast its restarts and wait out its rate limit. */
export class Connection {
  private answered = false;
  private readonly dispatcher: Dispatcher;

  constructor(
    private readonly address: FarmAddress,
    private readonly signal: AbortSignal,
    trust: Trust = {},
  ) {
    this.dispatcher = new Agent({ connect: trust });
  }

  /** Gives the status of an answer whose body is of no use. */
  status(method: string, path: string, call?: Call): Promise<number> {
    return this.insist(async () => {
      const { statusCode, body } = await this.call(method, path, call);
      await body.dump();
      return statusCode;
    }, call);
  }

  async json(method: string, path: string, call?: Call): Promise<unknown> {
    const read = async (): Promise<string> =>
      (await this.call(method, path, call)).body.text().catch((error: unknown) => {
        throw this.brokenOff(error);
      });
    const text = await this.insist(read, call);
    try {
      return JSON.parse(text);
    } catch {
      throw new Error(`${this.address.url} does not answer as a farm does; check FRAMEFARM_URL`);
    }
  }

  /** One that breaks off goes on where it stopped. */
  async *download(path: string, from: number): AsyncGenerator<Uint8Array> {
    let received = from;
    for (let deadline = Date.now() + PATIENCE_MILLISECONDS; ; await sleep(RETRY_MILLISECONDS)) {
      const headers = received > 0 ? { range: `bytes=${received}-` } : undefined;
      const { statusCode, body } = await this.insist(() => this.call("GET", path, { headers }));
      // A proxy may ignore the range.
      let position = statusCode === 206 ? received : 0;
      const blocks: AsyncIterable<Uint8Array> = body;
      try {
        for await (const block of blocks) {
          const fresh = block.subarray(Math.max(0, received - position));
          position += block.length;
          if (fresh.length === 0) continue;
          received = position;
          yield fresh;
          deadline = Date.now() + PATIENCE_MILLISECONDS;
        }
        return;
      } catch (error) {
        // Else it was thrown in by the reader.
        if (!body.errored || error !== body.errored) throw error;
        if (this.signal.aborted || Date.now() > deadline) throw this.brokenOff(error);
      }
    }
  }

  private brokenOff(error: unknown): unknown {
    if (this.signal.aborted) return this.signal.reason;
    const reason = error instanceof Error ? error.message : error;
    return new Unavailable(`the answer of the farm at ${this.address.url} broke off: ${reason}`);
  }

  /** Repeats a request while the farm is unavailable. A farm that has never answered is taken not to be there. */
  private async insist<Result>(ask: () => Promise<Result>, { once }: Call = {}): Promise<Result> {
    for (const deadline = Date.now() + PATIENCE_MILLISECONDS; ; await sleep(RETRY_MILLISECONDS)) {
      try {
        return await ask();
      } catch (error) {
        if (!(error instanceof Unavailable) || once || !this.answered || Date.now() > deadline) throw error;
      }
    }
  }

  private send(method: string, path: string, { body, headers }: Call): Promise<Dispatcher.ResponseData> {
    const { url, token } = this.address;
    const { signal, dispatcher } = this;
    return request(url + path, {
      method,
      body: typeof body === "function" ? body() : body,
      signal,
      dispatcher,
      headers: { ...headers, authorization: `Bearer ${token}` },
    }).catch((error: Error) => {
      signal.throwIfAborted();
      throw new Unavailable(`cannot reach the farm at ${url}: ${error.message}`);
    });
  }

  /** Waits as long as the farm asks it to. A 429 without Retry-After is about a quota, which waiting may not free. */
  private async sendPolitely(method: string, path: string, call: Call): Promise<Dispatcher.ResponseData> {
    for (let waited = 0; ; ) {
      const response = await this.send(method, path, call);
      const wait = response.statusCode === 429 ? 1000 * Number(response.headers["retry-after"]) : 0;
      waited += wait;
      if (!(wait > 0) || waited > PATIENCE_MILLISECONDS) return response;
      await response.body.dump();
      await sleep(wait, undefined, { signal: this.signal });
    }
  }

  private async call(method: string, path: string, call: Call = {}): Promise<Dispatcher.ResponseData> {
    const { url } = this.address;
    const response = await this.sendPolitely(method, path, call);
    this.answered = true;
    const { statusCode } = response;
    if (statusCode < 300 || statusCode === call.allow) return response;
    const problem = Problem.safeParse(await response.body.json().catch(() => undefined)).data;
    if (statusCode === 401) throw new Error(`the farm at ${url} refuses the token; check FRAMEFARM_TOKEN`);
    const message = problem?.detail ?? `the farm answered ${method} ${path} with status ${statusCode}`;
    throw statusCode >= 500 ? new Unavailable(message) : new Error(message);
  }
}
