import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import compress from "@fastify/compress";
import serveStatic from "@fastify/static";
import type { FastifyReply } from "fastify";
import { Refusal } from "../refusal.ts";
import type { App } from "./access.ts";

const ROOT = fileURLToPath(new URL("../../../dashboard/dist", import.meta.url));

/** For every response. The dashboard's add to it. */
export const BASE_POLICY =
  "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; object-src 'none'";
/** Uploads are hashed in WebAssembly. A web worker obeys the policy of its own script, so the assets carry this too. */
const SCRIPT_POLICY = `${BASE_POLICY}; script-src 'self' 'wasm-unsafe-eval'`;

async function sendPage(reply: FastifyReply): Promise<FastifyReply> {
  // Read each time, as a new build names other assets.
  const page = await readFile(join(ROOT, "index.html"), "utf8").catch(() => {
    throw new Refusal(404, "the dashboard has not been built; run npm run setup");
  });
  const nonce = randomBytes(18).toString("base64url");
  // Vite's loader looks for `property` and `nonce`.
  const meta = `<meta name="csp-nonce" property="csp-nonce" content="${nonce}" nonce="${nonce}" />`;
  return reply
    .headers({
      "content-type": "text/html; charset=utf-8",
      "cache-control": "no-store",
      "referrer-policy": "same-origin",
      "content-security-policy": `${SCRIPT_POLICY}; style-src 'self' 'nonce-${nonce}'; img-src 'self' blob: data:`,
    })
    .send(page.replace(/<meta [^>]*"csp-nonce"[^>]*>/g, "").replace("</head>", `${meta}</head>`));
}

/** To be registered in a scope of its own, so that nothing else is compressed. */
export async function dashboardRoutes(app: App): Promise<void> {
  await app.register(compress, { encodings: ["br", "gzip"], globalDecompression: false });
  await app.register(serveStatic, { root: ROOT, serve: false, index: false, acceptRanges: false, dotfiles: "ignore" });
  const hidden = { schema: { hide: true } };

  app.get("/", hidden, (_request, reply) => sendPage(reply));
  app.get("/index.html", hidden, (_request, reply) => sendPage(reply));
  app.get<{ Params: { "*": string } }>("/*", hidden, async ({ params: { "*": path }, headers }, reply) => {
    const isFile = /^(assets\/)?[\w-]+(\.[\w-]+)+$/.test(path);
    // The pages route by the History API, so any other address that a browser opens is theirs.
    if (!isFile && !/^(v1|assets)(\/|$)/.test(path) && headers.accept?.includes("text/html")) return sendPage(reply);
    if (!isFile) {
      reply.callNotFound();
      return reply;
    }
    // Names in assets/ hold a hash of the content.
    const caching = path.startsWith("assets/") ? { maxAge: "365d", immutable: true } : {};
    return reply.header("content-security-policy", SCRIPT_POLICY).sendFile(path, caching);
  });
}
