import { Readable } from "node:stream";
import { Sha256, UPLOAD_PART_BYTES, Upload, UploadRequest, UploadResult } from "@framefarm/contracts";
import { z } from "zod";
import type { Uploads } from "../store/uploads.ts";
import { type App, NO_CONTENT, PROBLEMS, SUBMITTERS } from "./access.ts";

const params = z.object({ sha256: Sha256 });

export async function uploadRoutes(app: App, uploads: Uploads): Promise<void> {
  app.post(
    "/assets/:sha256/upload",
    {
      config: SUBMITTERS,
      schema: {
        operationId: "openUpload",
        summary: "Start or resume an upload in parts, and learn which are missing",
        params,
        body: UploadRequest,
        response: { 200: Upload, ...PROBLEMS },
      },
    },
    ({ caller, params, body }) => uploads.open(caller, params.sha256, body.bytes),
  );

  app.post(
    "/assets/:sha256/upload/complete",
    {
      config: SUBMITTERS,
      schema: {
        operationId: "completeUpload",
        summary: "Join the parts and check their hash; repeat while the answer is 202",
        params,
        response: { 201: UploadResult, 202: UploadResult, ...PROBLEMS },
      },
    },
    async ({ caller, params }, reply) => {
      const result = await uploads.complete(caller, params.sha256);
      return reply.status(result.state === "done" ? 201 : 202).send(result);
    },
  );

  await app.register(async (parts: App) => {
    parts.removeAllContentTypeParsers();
    parts.addContentTypeParser("*", (_request, payload, done) => done(null, payload));
    parts.put(
      "/assets/:sha256/upload/:part",
      {
        config: SUBMITTERS,
        bodyLimit: UPLOAD_PART_BYTES,
        schema: {
          operationId: "putUploadPart",
          summary: "Send one part of an upload, as the body",
          params: params.extend({ part: z.coerce.number().int().min(0) }),
          response: NO_CONTENT,
        },
      },
      async ({ caller, params, body }, reply) => {
        const content = body instanceof Readable ? body : Readable.from([]);
        await uploads.storePart(caller, params.sha256, params.part, content);
        return reply.status(204).send();
      },
    );
  });
}
