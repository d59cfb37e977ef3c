import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { isFinished, type Job } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import contentDisposition from "content-disposition";
import parseRange from "range-parser";
import type { JobReader } from "../jobs/job-reader.ts";
import { Refusal } from "../refusal.ts";
import { type App, READERS } from "./access.ts";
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

export function streamRoutes(app: App, reader: JobReader, storage: Storage): void {
  app.get(
    "/jobs/:id/events",
    { config: READERS, schema: { summary: "Follow a job as server-sent events, until it ends", params: JobParams } },
    async ({ caller, params, socket }, reply) => {
      const read = (): Promise<Job> => reader.get(caller, params.id);
      const stream = Readable.from(events(await read(), read, () => !socket.destroyed));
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
    handler: async ({ caller, params, headers, method }, reply) => {
      const { key, bytes, sha256, fileName, format } = await reader.output(caller, params.id);
      const etag = `"${sha256}"`;
      const ranges =
        headers.range && (headers["if-range"] ?? etag) === etag
          ? parseRange(bytes, headers.range, { combine: true })
          : -2;
      if (ranges === -1) {
        reply.header("content-range", `bytes */${bytes}`);
        throw new Refusal(416, `the output has ${bytes} bytes`);
      }
      // A malformed header, or several ranges, may be answered with the whole file.
      const only = ranges !== -2 && ranges.type === "bytes" && ranges.length === 1 ? ranges[0] : undefined;
      const range = only && { start: only.start, end: only.end + 1 };
      const body = method === "HEAD" ? undefined : await storage.get(key, range);
      if (only) reply.status(206).header("content-range", `bytes ${only.start}-${only.end}/${bytes}`);
      return reply
        .headers({
          "content-type": MEDIA_TYPES[format.container],
          "content-length": range ? range.end - range.start : bytes,
          "content-disposition": contentDisposition(fileName.replace(/[/\\\p{Cc}]/gu, "_")),
          "accept-ranges": "bytes",
          etag,
        })
        .send(body);
    },
  });
}
