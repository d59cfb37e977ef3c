import { posix } from "node:path";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { isFinished, type Job } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import { z } from "zod";
import { Allowance } from "../allowance.ts";
import type { JobReader } from "../jobs/job-reader.ts";
import { Refusal } from "../refusal.ts";
import type { Tokens } from "../tokens.ts";
import { type App, READERS } from "./access.ts";
import { sendObject } from "./download.ts";
import { JobParams } from "./job-routes.ts";

const POLL_MILLISECONDS = 200;
/** Proxies close connections that stay quiet. */
const QUIET_MILLISECONDS = 15_000;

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

export function streamRoutes(app: App, reader: JobReader, storage: Storage, tokens: Tokens, mostStreams: number): void {
  const streams = new Allowance(mostStreams, `a token may have ${mostStreams} event streams open`);
  app.get(
    "/jobs/:id/events",
    {
      config: READERS,
      exposeHeadRoute: false,
      schema: { summary: "Follow a job as server-sent events, until it ends", params: JobParams },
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
      return reply
        .headers({ "content-type": "text/event-stream", "cache-control": "no-store", "x-accel-buffering": "no" })
        .send(stream);
    },
  );

  app.route({
    method: ["GET", "HEAD"],
    url: "/jobs/:id/output",
    config: READERS,
    schema: { summary: "Download a job's result, whole or by Range", params: JobParams },
    handler: async (request, reply) => {
      const output = await reader.output(request.caller, request.params.id);
      return sendObject(storage, { ...output, type: MEDIA_TYPES[output.format.container] }, request, reply);
    },
  });

  app.route({
    method: ["GET", "HEAD"],
    url: "/jobs/:id/files/*",
    config: READERS,
    schema: {
      summary: "Download a file that the script wrote, by its name",
      params: JobParams.extend({ "*": z.string() }),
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
