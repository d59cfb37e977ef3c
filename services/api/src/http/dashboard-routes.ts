import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import serveStatic from "@fastify/static";
import type { App } from "./access.ts";

const DASHBOARD = fileURLToPath(new URL("../../../dashboard/dist", import.meta.url));
const PAGES = ["/", "/index.html", "/jobs/:id", "/new", "/workers", "/tokens"];

const policy = (nonce: string): string =>
  [
    "default-src 'self'",
    // Uploads are hashed in WebAssembly.
    "script-src 'self' 'wasm-unsafe-eval'",
    // The components and the editor write style elements.
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' blob: data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");

export async function dashboardRoutes(app: App): Promise<void> {
  await app.register(serveStatic, { root: DASHBOARD, index: false });
  for (const page of PAGES) {
    app.get(page, { schema: { hide: true } }, async (_request, reply) => {
      const nonce = randomBytes(18).toString("base64url");
      const html = await readFile(join(DASHBOARD, "index.html"), "utf8");
      return reply
        .headers({
          "content-type": "text/html; charset=utf-8",
          "content-security-policy": policy(nonce),
          "cache-control": "no-store",
          "referrer-policy": "no-referrer",
        })
        .send(html.replace("CSP_NONCE", nonce));
    });
  }
}
