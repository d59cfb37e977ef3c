import type { Storage } from "@framefarm/storage";
import contentDisposition from "content-disposition";
import type { FastifyReply, FastifyRequest } from "fastify";
import parseRange from "range-parser";
import { plainFileName } from "../file-names.ts";
import { Refusal } from "../refusal.ts";

export interface Download {
  readonly key: string;
  readonly bytes: number;
  readonly sha256: string;
  readonly fileName: string;
  readonly type: string;
}

/** Answers GET or HEAD with a stored object, whole or by Range. */
export async function sendObject(
  storage: Storage,
  { key, bytes, sha256, fileName, type }: Download,
  { headers, method }: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const etag = `"${sha256}"`;
  const ranges =
    headers.range && (headers["if-range"] ?? etag) === etag ? parseRange(bytes, headers.range, { combine: true }) : -2;
  if (ranges === -1) {
    reply.header("content-range", `bytes */${bytes}`);
    throw new Refusal(416, `the file has ${bytes} bytes`);
  }
  // A malformed header, or several ranges, may be answered with the whole file.
  const only = ranges !== -2 && ranges.type === "bytes" && ranges.length === 1 ? ranges[0] : undefined;
  const range = only && { start: only.start, end: only.end + 1 };
  const body = method === "HEAD" ? undefined : await storage.get(key, range);
  if (only) reply.status(206).header("content-range", `bytes ${only.start}-${only.end}/${bytes}`);
  return reply
    .headers({
      "content-type": type,
      "content-length": range ? range.end - range.start : bytes,
      "content-disposition": contentDisposition(plainFileName(fileName)),
      "accept-ranges": "bytes",
      etag,
    })
    .send(body);
}
