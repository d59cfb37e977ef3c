import {
  CheckRequest,
  CheckResult,
  CLIP_HEADER,
  ClipDescription,
  FilterEntry,
  FRAME_HEADER,
  FRAME_WIDTHS,
  PreviewRequest,
} from "@framefarm/contracts";
import { describeFilter, type FilterFamilies } from "@framefarm/core";
import { FILTER_FAMILIES } from "@framefarm/filters";
import { FUNCTION_FAMILIES } from "@framefarm/script";
import type { FastifyReply } from "fastify";
import { z } from "zod";
import type { JobReader } from "../jobs/job-reader.ts";
import type { Drafts } from "../previews/drafts.ts";
import type { JobFrames } from "../previews/job-frames.ts";
import type { Lanes } from "../previews/lanes.ts";
import { Refusal } from "../refusal.ts";
import { type App, PROBLEMS, READERS, SUBMITTERS } from "./access.ts";
import { JobParams } from "./job-routes.ts";

export interface PreviewParts {
  readonly drafts: Drafts;
  readonly frames: JobFrames;
  readonly lanes: Lanes;
}

const entriesOf = (families: FilterFamilies, kind: FilterEntry["kind"]): FilterEntry[] =>
  Object.entries(families).flatMap(([family, filters]) =>
    filters.map((filter) => ({ ...describeFilter(filter), family, kind })),
  );

const picture = (type: string, description: string) => ({
  200: { description, content: { [type]: { schema: z.unknown() } } },
  ...PROBLEMS,
  503: { ...PROBLEMS["4xx"], description: "No worker can do it now; see Retry-After" },
});

/** Aborts when the client goes away. */
function presence({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  const leave = (): void => controller.abort(new Refusal(400, "the client has gone away"));
  if (raw.destroyed) leave();
  else raw.once("close", leave);
  return controller.signal;
}

export function previewRoutes(app: App, reader: JobReader, parts: PreviewParts, bodyLimit: number): void {
  const builtIn = [...entriesOf(FILTER_FAMILIES, "filter"), ...entriesOf(FUNCTION_FAMILIES, "function")];
  app.get(
    "/filters",
    {
      config: READERS,
      schema: {
        operationId: "listFilters",
        summary: "List the filters and functions, with those of the workers' plugins",
        response: { 200: z.array(FilterEntry), ...PROBLEMS },
      },
    },
    async () => [...builtIn, ...(await parts.lanes.filters())],
  );

  app.post(
    "/checks",
    {
      config: SUBMITTERS,
      bodyLimit,
      schema: {
        operationId: "checkScript",
        summary: "Find a script's errors and missing files, and describe its clip",
        body: CheckRequest,
        response: { 200: CheckResult, ...PROBLEMS },
      },
    },
    ({ caller, body }, reply) => parts.drafts.check(caller.id, body, presence(reply)),
  );

  app.post(
    "/previews",
    {
      config: SUBMITTERS,
      bodyLimit,
      schema: {
        operationId: "previewScript",
        summary: "Render one frame of a script",
        body: PreviewRequest,
        response: picture(
          "image/png",
          `The header ${CLIP_HEADER} describes the clip in JSON, and ${FRAME_HEADER} numbers the frame`,
        ),
      },
    },
    async ({ caller, body }, reply) => {
      const { clipJson, frame, image } = await parts.drafts.preview(caller.id, body, presence(reply));
      const clip = JSON.stringify(ClipDescription.parse(JSON.parse(clipJson)));
      reply.headers({ [CLIP_HEADER]: clip, [FRAME_HEADER]: frame, "cache-control": "no-store" });
      return reply.type("image/png").send(image);
    },
  );

  app.get(
    "/jobs/:id/frames/:n",
    {
      config: READERS,
      exposeHeadRoute: false,
      schema: {
        operationId: "getJobFrame",
        summary: "A small picture of a frame of a job's output",
        params: JobParams.extend({ n: z.coerce.number().int().min(0) }),
        querystring: z.strictObject({
          width: z.coerce
            .number()
            .int()
            .min(1)
            .default(320)
            .describe(`Rounded up to one of ${FRAME_WIDTHS.join(", ")}.`),
        }),
        response: picture("image/jpeg", `The header ${FRAME_HEADER} numbers the frame`),
      },
    },
    async ({ caller, params, query }, reply) => {
      const job = await reader.get(caller, params.id);
      const { frame, image } = await parts.frames.get(caller.id, job, params.n, query.width, presence(reply));
      reply.headers({ [FRAME_HEADER]: frame, "cache-control": "private, max-age=3600" });
      return reply.type("image/jpeg").send(image);
    },
  );
}
