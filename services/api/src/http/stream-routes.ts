import { posix } from "node:path";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { FarmEvents, isFinished, Job } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import { z } from "zod";
import { Allowance } from "../allowance.ts";
import { type EventFeed, QUIET_MILLISECONDS } from "../feeds/event-feed.ts";
import type { JobReader } from "../jobs/job-reader.ts";
import { Refusal } from "../refusal.ts";
import type { Tokens } from "../tokens.ts";
import { type App, PROBLEMS, READERS } from "./access.ts";
import { sendObject } from "./download.ts";
import { JobParams } from "./job-routes.ts";

const POLL_MILLISECONDS = 200;

const STREAM_HEADERS = { "content-type": "text/event-stream", "cache-control": "no-store", "x-accel-buffering": "no" };

/** Describes a body that is streamed, and so passes by the serializer. */
const streamed = (description: string, type: string, schema: z.ZodType) => ({
  description,
  content: { [type]: { schema } },
});
const Bytes = z.string().meta({ format: "binary" });
const DOWNLOAD = { 200: streamed("The file", "*/*", Bytes), 206: streamed("The range", "*/*", Bytes), ...PROBLEMS };

const MEDIA_TYPES: Record<Job["output"]["container"], string> = {
  mp4: "video/mp4",
  mkv: "video/x-matroska",
  mov: "video/quicktime",
  webm: "video/webm",
  png: "application/x-tar",
};

/** Each event is the whole job, so a client that reconnects has missed nothing. */
async function* events(first: Job, read: () => Promise<Job>, listening: () => boolean): AsyncGenerator<string> {
  let sent = { data: "", at: 0 };
  for (let job = first; listening(); job = await read()) {
    const data = JSON.stringify(job);
    if (data !== sent.data || Date.now() - sent.at > QUIET_MILLISECONDS) {
      yield data === sent.data ? ":\n\n" : `data: ${data}\n\n`;
      sent = { data, at: Date.now() };
    }
    if (isFinished(job.state)) return;
    await sleep(POLL_MILLISECONDS);
  }
}

export function streamRoutes(
  app: App,
  reader: JobReader,
  storage: Storage,
  tokens: Tokens,
  feed: EventFeed,
  mostStreams: number,
): void {
  const streams = new Allowance(mostStreams, `a token may have ${mostStreams} event streams open`);
  app.get(
    "/events",
    {
      config: READERS,
      exposeHeadRoute: false,
      schema: {
        operationId: "followFarm",
        summary: "Follow all visible jobs and the agents as server-sent events",
        response: {
          200: streamed("The data of each event, by its name", "text/event-stream", FarmEvents),
          ...PROBLEMS,
        },
      },
    },
    async ({ caller, socket }, reply) => {
      const release = streams.take(caller.id);
      const stream = await feed.open(caller).catch((error: unknown) => {
        release();
        throw error;
      });
      stream.once("close", release);
      if (!socket.destroyed) return reply.headers(STREAM_HEADERS).send(stream);
      stream.destroy();
      return reply.hijack();
    },
  );
  app.get(
    "/jobs/:id/events",
    {
      config: READERS,
      exposeHeadRoute: false,
      schema: {
        operationId: "followJob",
        summary: "Follow a job as server-sent events, until it ends",
        params: JobParams,
        response: { 200: streamed("The data of each event", "text/event-stream", Job), ...PROBLEMS },
      },
    },
    async ({ caller, params, socket }, reply) => {
      const read = (): Promise<Job> => reader.get(caller, params.id);
      const first = await read();
      const release = streams.take(caller.id);
      let revoked = false;
      const unwatch = tokens.watch(caller, () => {
        revoked = true;
      });
      const stream = Readable.from(events(first, read, () => !socket.destroyed && !revoked));
      stream.once("close", release).once("close", unwatch);
      return reply.headers(STREAM_HEADERS).send(stream);
    },
  );

  for (const method of ["HEAD", "GET"] as const) downloadRoutes(app, method, reader, storage);
}

function downloadRoutes(app: App, method: "GET" | "HEAD", reader: JobReader, storage: Storage): void {
  const config = { ...READERS, swagger: { exposeHeadRoute: true } };
  app.route({
    method,
    url: "/jobs/:id/output",
    config,
    schema: {
      operationId: "getJobOutput",
      summary: "Download a job's result, whole or by Range",
      params: JobParams,
      response: DOWNLOAD,
    },
    handler: async (request, reply) => {
      const output = await reader.output(request.caller, request.params.id);
      return sendObject(storage, { ...output, type: MEDIA_TYPES[output.format.container] }, request, reply);
    },
  });

  app.route({
    method,
    url: "/jobs/:id/files/*",
    config,
    schema: {
      operationId: "getJobFile",
      summary: "Download a file that the script wrote, by its name",
      params: JobParams.extend({ "*": z.string() }),
      response: DOWNLOAD,
    },
    handler: async (request, reply) => {
      const { id, "*": name } = request.params;
      const file = (await reader.sideFiles(request.caller, id)).find((file) => file.name === name);
      if (!file) throw new Refusal(404, `the job has no file "${name}"; a job's files appear when it is done`);
      return sendObject(
        storage,
        { ...file, fileName: posix.basename(name), type: "application/octet-stream" },
        request,
        reply,
      );
    },
  });
}
