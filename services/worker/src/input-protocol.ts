// What a render process asks of its worker, over a Unix socket. The asking end is the addon's io/remote_source.cc.
// A request is two lengths, JSON of the first length and a body of the second. An answer is 0 and a length, then
// that many bytes; or 1 and a length, then why it is refused. Numbers are 32 bits, little-endian.

import { closeSync, openSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { Sha256 } from "@framefarm/contracts";
import { z } from "zod";

/** By this name the addon knows that a path in the folder stands for an asset that the folder's socket serves. */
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
  z.object({ ask: z.literal("read"), asset: Sha256, offset: z.int().min(0) }),
  /** Makes it a plain file in the folder, unless it is large. */
  z.object({ ask: z.literal("file"), asset: Sha256, loading: z.boolean() }),
  /** Answered with no bytes if there is none. */
  z.object({ ask: z.literal("getIndex"), ...index }),
  z.object({ ask: z.literal("putIndex"), ...index }),
]);
export type InputRequest = z.infer<typeof InputRequest>;

export type Answer = { readonly bytes: Uint8Array } | { readonly refusal: string };
export type Answerer = (request: InputRequest, body: Buffer) => Promise<Answer>;

export interface InputSocket {
  close(): Promise<void>;
}

/** Listens in `folder`. Each connection gets its own answerer; if that throws, the connection is ended. */
export function listenIn(folder: string, accept: () => Answerer, onError: (error: Error) => void): InputSocket {
  const connections = new Set<Socket>();
  const server = createServer((socket) => {
    connections.add(socket);
    socket.on("close", () => connections.delete(socket));
    converse(socket, accept()).catch(() => socket.destroy());
  });
  // A socket's address holds 107 bytes, which the folder's path may exceed.
  const opened = openSync(folder, "r");
  server.on("error", onError).listen(`/proc/self/fd/${opened}/socket`);
  return {
    close: async () => {
      for (const socket of connections) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
      closeSync(opened);
    },
  };
}

async function converse(socket: Socket, answer: Answerer): Promise<void> {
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
