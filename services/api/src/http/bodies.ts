import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { Refusal } from "../refusal.ts";
import type { App } from "./access.ts";

const LEAST_BYTES_A_SECOND = 1000;
/** Closing at once would reset the connection before a client that is still sending has read the answer. */
const LINGER_MILLISECONDS = 2000;
/** Room for the most assets that a job may have. What JSON costs to parse and to validate goes by its values. */
export const MOST_JSON_VALUES = 300_000;

const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE] = Buffer.from('"\\,[{');

const tooLarge = (limit: number): Refusal => new Refusal(413, `the body of this request may have ${limit} bytes`);

/** Holds every request's body to its route's `bodyLimit`, and to a least speed over any `seconds`. */
export function guardBodies(app: App, seconds: number): void {
  app.addHook("preParsing", async ({ headers, routeOptions: { bodyLimit } }, _reply, payload) => {
    if (Number(headers["content-length"]) > bodyLimit) throw tooLarge(bodyLimit);
    if (!headers["content-length"] && !headers["transfer-encoding"]) return payload;
    // Its reader may have given up by the time that it fails.
    return Readable.from(guarded(payload, bodyLimit, seconds), { objectMode: false }).on("error", () => {});
  });
  app.addHook("onResponse", async ({ raw }) => {
    if (!raw.complete) discardRest(raw);
  });

  const parseJson = app.getDefaultJsonParser("error", "error");
  app.addContentTypeParser<Buffer>("application/json", { parseAs: "buffer" }, (request, body, done) => {
    if (countValues(body) <= MOST_JSON_VALUES) parseJson(request, body.toString(), done);
    else done(new Refusal(413, `the body of this request may have ${MOST_JSON_VALUES} JSON values`));
  });
}

/** Only time spent waiting for the client counts, so slow storage is not held against it. */
async function* guarded(source: Readable, limit: number, seconds: number): AsyncGenerator<Buffer> {
  const blocks: AsyncIterator<Buffer> = source.iterator({ destroyOnReturn: false });
  let period = { bytes: 0, waited: 0 };
  for (let total = 0; ; ) {
    const since = performance.now();
    const next = await within(seconds * 1000 - period.waited, blocks.next()).catch(() => {
      throw new Refusal(400, "the connection ended before the body did");
    });
    if (!next) throw new Refusal(408, `the body came at under ${LEAST_BYTES_A_SECOND} bytes a second for ${seconds} s`);
    if (next.done) return;
    total += next.value.length;
    if (total > limit) throw tooLarge(limit);
    period = { bytes: period.bytes + next.value.length, waited: period.waited + performance.now() - since };
    if (period.bytes >= LEAST_BYTES_A_SECOND * seconds) period = { bytes: 0, waited: 0 };
    yield next.value;
  }
}

/** Undefined if the time runs out first. */
function within<Result>(milliseconds: number, work: Promise<Result>): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    // After a busy spell timers run before sockets are read, so what has arrived meanwhile gets one more turn.
    const timer = setTimeout(() => setImmediate(resolve, undefined), Math.max(0, milliseconds));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function discardRest(request: IncomingMessage): void {
  request.removeAllListeners("readable").resume();
  setTimeout(() => request.complete || request.socket.destroy(), LINGER_MILLISECONDS).unref();
}

/** An upper bound, found without building any. */
function countValues(json: Buffer): number {
  let values = 1;
  let inString = false;
  for (let i = 0; i < json.length; i++) {
    const byte = json[i];
    if (byte === QUOTE) inString = !inString;
    else if (inString) i += byte === BACKSLASH ? 1 : 0;
    else if (byte === COMMA || byte === BRACKET || byte === BRACE) values++;
  }
  return values;
}
