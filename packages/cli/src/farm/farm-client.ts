import { randomUUID } from "node:crypto";
import type { Readable } from "node:stream";
import { readTrust, type Trust } from "@framefarm/contracts/certificates";
import {
  Chunk,
  Job,
  type JobRequest,
  type JobState,
  LogEntry,
  type Role,
  SideFile,
  Token,
  Worker,
} from "@framefarm/contracts/jobs";
import { Upload, UploadResult } from "@framefarm/contracts/uploads";
import { interruption } from "../exit.ts";
import { Connection } from "./connection.ts";
import { type FarmAddress, findFarm } from "./local-farm.ts";

export type JobAction = "cancel" | "retry" | "pause" | "resume";

export interface JobQuery {
  readonly states?: readonly JobState[];
  /** A part of the name, or at least six characters of the id. */
  readonly text?: string;
  readonly limit: number;
}

const PAGE_JOBS = 500;
const NewToken = Token.extend({ token: Token.shape.id });

const asJson = (value: unknown, headers?: Record<string, string>) => ({
  body: JSON.stringify(value),
  headers: { "content-type": "application/json", ...headers },
});

const asBytes = (bytes: number, body: () => Readable) => ({
  body,
  headers: { "content-type": "application/octet-stream", "content-length": String(bytes) },
});

/** The farm that the environment names. From now on, Ctrl-C aborts the client's signal. */
export function connect(): FarmClient {
  const [address, trust] = [findFarm(process.env), readTrust(process.env)];
  return new FarmClient(address, interruption(), trust);
}

/** The routes of the REST API. */
export class FarmClient {
  private readonly farm: Connection;

  constructor(
    address: FarmAddress,
    readonly signal: AbortSignal,
    trust: Trust = {},
  ) {
    this.farm = new Connection(address, signal, trust);
  }

  /** Throws with what the farm lacks. */
  async requireHealth(route: "healthz" | "readyz"): Promise<void> {
    await this.farm.json("GET", `/${route}`, { once: true });
  }

  async hasAsset(sha256: string): Promise<boolean> {
    return (await this.farm.status("HEAD", `/v1/assets/${sha256}`, { allow: 404 })) !== 404;
  }

  async putAsset(sha256: string, bytes: number, body: () => Readable): Promise<void> {
    await this.farm.status("PUT", `/v1/assets/${sha256}`, asBytes(bytes, body));
  }

  async openUpload(sha256: string, bytes: number): Promise<Upload> {
    return Upload.parse(await this.farm.json("POST", `/v1/assets/${sha256}/upload`, asJson({ bytes })));
  }

  async putPart(sha256: string, part: number, bytes: number, body: () => Readable): Promise<void> {
    await this.farm.status("PUT", `/v1/assets/${sha256}/upload/${part}`, asBytes(bytes, body));
  }

  /** The farm holds each answer back for a while, so this needs no pauses. */
  async completeUpload(sha256: string): Promise<void> {
    for (let state = "joining"; state === "joining"; )
      ({ state } = UploadResult.parse(await this.farm.json("POST", `/v1/assets/${sha256}/upload/complete`)));
  }

  async submit(job: JobRequest): Promise<Job> {
    return Job.parse(await this.farm.json("POST", "/v1/jobs", asJson(job, { "idempotency-key": randomUUID() })));
  }

  /** Newest first. */
  async *jobs({ states = [], text, limit }: JobQuery): AsyncGenerator<Job> {
    const query = new URLSearchParams(states.map((state): [string, string] => ["state", state]));
    if (text) query.set("q", text);
    for (let left = limit; left > 0; left -= PAGE_JOBS) {
      query.set("limit", String(Math.min(left, PAGE_JOBS)));
      const page = Job.array().parse(await this.farm.json("GET", `/v1/jobs?${query}`));
      yield* page;
      const last = page[PAGE_JOBS - 1];
      if (!last) return;
      query.set("before", last.id);
    }
  }

  async job(id: string): Promise<Job> {
    return Job.parse(await this.farm.json("GET", `/v1/jobs/${id}`));
  }

  async chunks(id: string): Promise<Chunk[]> {
    return Chunk.array().parse(await this.farm.json("GET", `/v1/jobs/${id}/chunks`));
  }

  async log(id: string, after?: number): Promise<LogEntry[]> {
    return LogEntry.array().parse(
      await this.farm.json("GET", `/v1/jobs/${id}/logs${after === undefined ? "" : `?after=${after}`}`),
    );
  }

  async steer(id: string, action: JobAction): Promise<Job> {
    return Job.parse(await this.farm.json("POST", `/v1/jobs/${id}/${action}`, { once: true }));
  }

  async prioritize(id: string, priority: number): Promise<Job> {
    return Job.parse(await this.farm.json("PATCH", `/v1/jobs/${id}`, asJson({ priority })));
  }

  output(id: string, from: number = 0): AsyncIterable<Uint8Array> {
    return this.farm.download(`/v1/jobs/${id}/output`, from);
  }

  async sideFiles(id: string): Promise<SideFile[]> {
    return SideFile.array().parse(await this.farm.json("GET", `/v1/jobs/${id}/files`));
  }

  sideFile(id: string, name: string, from: number = 0): AsyncIterable<Uint8Array> {
    return this.farm.download(`/v1/jobs/${id}/files/${encodeURIComponent(name)}`, from);
  }

  async workers(role: "worker" | "stitcher"): Promise<Worker[]> {
    return Worker.array().parse(await this.farm.json("GET", `/v1/workers?role=${role}`));
  }

  async steerWorker(id: string, action: "drain" | "resume"): Promise<void> {
    await this.farm.status("POST", `/v1/workers/${encodeURIComponent(id)}/${action}`);
  }

  async tokens(): Promise<Token[]> {
    return Token.array().parse(await this.farm.json("GET", "/v1/tokens"));
  }

  async createToken(name: string, role: Role): Promise<Token & { token: string }> {
    return NewToken.parse(await this.farm.json("POST", "/v1/tokens", { ...asJson({ name, role }), once: true }));
  }

  async revokeToken(id: string): Promise<void> {
    await this.farm.status("DELETE", `/v1/tokens/${encodeURIComponent(id)}`, { once: true });
  }
}
