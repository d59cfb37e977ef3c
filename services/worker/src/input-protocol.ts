// What a render process asks of its worker, over its links. The asking end is the addon's io/remote_source.cc.
// A request is two lengths, JSON of the first length and a body of the second. An answer is 0 and a length, then
// that many bytes; or 1 and a length, then why it is refused. Numbers are 32 bits, little-endian.

import type { Duplex } from "node:stream";
import { Sha256 } from "@framefarm/contracts/jobs";
import { z } from "zod";

/** By this name the addon knows that a path in the folder stands for an asset that the worker serves. */
export const INPUT_FOLDER = ".framefarm-inputs";

const HEAD_BYTES = 8;
const LARGEST_JSON = 2 ** 20;
/** Days of video. */
export const LARGEST_INDEX = 2 ** 29;

const index = { topic: z.string(), identity: z.string() };

export const InputRequest = z.discriminatedUnion("ask", [
  /** Answered in decimal digits. */
  z.object({ ask: z.literal("size"), asset: Sha256 }),
  /** Answered with some bytes from there on. */
  z.object({ ask: z.literal("read"), asset: Sha256, offset: z.int().min(0), reader: z.int() }),
  /** Answered with 1 if it now lies in the folder for the rest of the job, which takes no copy; else with 0. */
  z.object({ ask: z.literal("link"), asset: Sha256 }),
  /** Makes it a plain file in the folder, unless it is large. */
  z.object({ ask: z.literal("file"), asset: Sha256, loading: z.boolean() }),
  /** Answered with no bytes if there is none. */
  z.object({ ask: z.literal("getIndex"), ...index }),
  z.object({ ask: z.literal("putIndex"), ...index }),
]);
export type InputRequest = z.infer<typeof InputRequest>;

export type Answer = { readonly bytes: Uint8Array } | { readonly refusal: string };
export type Answerer = (request: InputRequest, body: Buffer) => Promise<Answer>;

/** Answers requests until the link ends, a request is malformed or `answer` throws. Then it ends the link. */
export function serveLink(link: Duplex, answer: Answerer): Promise<void> {
  return converse(link, answer).catch(() => void link.destroy());
}

async function converse(socket: Duplex, answer: Answerer): Promise<never> {
  const arriving: AsyncIterator<Buffer> = socket[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  const take = async (count: number): Promise<Buffer> => {
    const parts = [rest];
    for (let length = rest.length; length < count; ) {
      const { done, value } = await arriving.next();
      if (done) throw new Error("the connection has ended");
      parts.push(value);
      length += value.length;
    }
    const bytes = Buffer.concat(parts);
    rest = bytes.subarray(count);
    return bytes.subarray(0, count);
  };
  for (;;) {
    const lengths = await take(HEAD_BYTES);
    const [jsonBytes, bodyBytes] = [lengths.readUInt32LE(0), lengths.readUInt32LE(4)];
    if (jsonBytes > LARGEST_JSON || bodyBytes > LARGEST_INDEX) throw new Error("the request is too long");
    const request = InputRequest.parse(JSON.parse(String(await take(jsonBytes))));
    const given = await answer(request, await take(bodyBytes));
    const bytes = "bytes" in given ? given.bytes : Buffer.from(given.refusal);
    const head = Buffer.alloc(HEAD_BYTES);
    head.writeUInt32LE("bytes" in given ? 0 : 1, 0);
    head.writeUInt32LE(bytes.length, 4);
    await new Promise((written) => socket.write(Buffer.concat([head, bytes]), written));
  }
}
