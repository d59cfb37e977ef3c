import { Readable } from "node:stream";
import { Sha256 } from "@framefarm/contracts";
import { z } from "zod";
import { Refusal } from "../refusal.ts";
import type { Assets } from "../store/assets.ts";
import { type App, PROBLEMS, SUBMITTERS } from "./access.ts";

const params = z.object({ sha256: Sha256 });

export function assetRoutes(app: App, assets: Assets, bodyLimit: number): void {
  // Whatever its declared type, an upload is bytes, and is streamed to storage unread.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (_request, payload, done) => done(null, payload));

  app.put(
    "/assets/:sha256",
    {
      config: SUBMITTERS,
      bodyLimit,
      schema: {
        operationId: "uploadAsset",
        summary: "Upload a file, as the body, under its SHA-256",
        params,
        response: { 201: z.object({ sha256: Sha256, bytes: z.int() }), ...PROBLEMS },
      },
    },
    async ({ caller, params, body }, reply) => {
      const content = body instanceof Readable ? body : Readable.from([]);
      return reply.status(201).send(await assets.store(caller, params.sha256, content));
    },
  );

  app.head(
    "/assets/:sha256",
    {
      config: { ...SUBMITTERS, swagger: { exposeHeadRoute: true } },
      schema: {
        operationId: "findAsset",
        summary: "Ask whether a file has been uploaded with this token",
        params,
        response: { 200: z.undefined().describe("Content-Length is its size"), ...PROBLEMS },
      },
    },
    async ({ caller, params }, reply) => {
      const bytes = await assets.size(caller, params.sha256);
      if (bytes === undefined) throw new Refusal(404, `there is no asset ${params.sha256}`);
      return reply.header("content-length", bytes).status(200).send();
    },
  );
}
