import {
  Attempt,
  Chunk,
  JOB_STATES,
  Job,
  JobCounts,
  JobRequest,
  JobSearch,
  Label,
  LogEntry,
  MOST_CHUNKS,
  Priority,
  ProfileRow,
  SideFile,
  TASK_KINDS,
  Timeline,
} from "@framefarm/contracts";
import { z } from "zod";
import type { JobCommands } from "../jobs/job-commands.ts";
import type { JobReader } from "../jobs/job-reader.ts";
import { type App, NO_CONTENT, PROBLEMS, READERS, SUBMITTERS } from "./access.ts";

export const JobParams = z.object({ id: z.string() });

const aboutJob = <Body extends z.ZodType>(operationId: string, summary: string, body: Body) => ({
  operationId,
  summary,
  params: JobParams,
  response: { 200: body, ...PROBLEMS },
});

const States = z.preprocess(
  (given) => [given].flat().flatMap((value) => (typeof value === "string" ? value.split(",") : value)),
  z.array(z.enum(JOB_STATES)),
);

const ChunkIndex = z.coerce.number().int().min(0).max(MOST_CHUNKS);
const Page = z.strictObject({
  after: z.coerce.number().int().min(0).optional().describe("The id of the last entry that the client has."),
  limit: z.coerce.number().int().min(1).max(MOST_CHUNKS).optional().describe("By default there is none."),
});

export function jobRoutes(app: App, reader: JobReader, commands: JobCommands, bodyLimit: number): void {
  app.post(
    "/jobs",
    {
      config: SUBMITTERS,
      bodyLimit,
      schema: {
        operationId: "submitJob",
        summary: "Submit a script",
        headers: z.looseObject({ "idempotency-key": Label.optional() }),
        body: JobRequest,
        response: { 201: Job, ...PROBLEMS },
      },
    },
    async ({ caller, body, headers }, reply) => {
      const job = await commands.submit(caller, body, headers["idempotency-key"]);
      return reply.status(201).header("location", `/v1/jobs/${job.id}`).send(job);
    },
  );

  app.get(
    "/jobs",
    {
      config: READERS,
      schema: {
        operationId: "listJobs",
        summary: "List jobs, newest first",
        querystring: z.strictObject({
          q: JobSearch.optional(),
          state: States.optional().describe("Repeat it, or put commas between several."),
          limit: z.coerce.number().int().min(1).max(500).default(50),
          before: z.string().optional().describe("The id of the last job of the previous page."),
        }),
        response: { 200: z.array(Job), ...PROBLEMS },
      },
    },
    ({ caller, query }) => reader.list(caller, query),
  );

  app.get(
    "/jobs/counts",
    {
      config: READERS,
      schema: {
        operationId: "countJobs",
        summary: "Count jobs by state",
        querystring: z.strictObject({ q: JobSearch.optional() }),
        response: { 200: JobCounts, ...PROBLEMS },
      },
    },
    ({ caller, query }) => reader.counts(caller, query.q),
  );

  app.get("/jobs/:id", { config: READERS, schema: aboutJob("getJob", "Read a job", Job) }, ({ caller, params }) =>
    reader.get(caller, params.id),
  );
  app.get(
    "/jobs/:id/request",
    {
      config: SUBMITTERS,
      schema: aboutJob("getJobRequest", "Read what was submitted, without the webhook", JobRequest),
    },
    ({ caller, params }) => reader.request(caller, params.id),
  );
  app.get(
    "/jobs/:id/timeline",
    {
      config: READERS,
      schema: {
        ...aboutJob("getJobTimeline", "Sum up a job's chunks, and who ran what when", Timeline),
        querystring: z.strictObject({
          buckets: z.coerce.number().int().min(1).max(2000).default(500).describe("The most that are wanted."),
        }),
      },
    },
    ({ caller, params, query }) => reader.timeline(caller, params.id, query.buckets),
  );
  app.get(
    "/jobs/:id/chunks",
    {
      config: READERS,
      schema: {
        ...aboutJob("listJobChunks", "List a job's chunks", z.array(Chunk)),
        querystring: Page.extend({
          after: ChunkIndex.optional().describe("The index of the last chunk that the client has."),
        }),
      },
    },
    ({ caller, params, query }) => reader.chunks(caller, params.id, query),
  );
  app.get(
    "/jobs/:id/logs",
    {
      config: READERS,
      schema: { ...aboutJob("listJobLogs", "Read a job's log", z.array(LogEntry)), querystring: Page },
    },
    ({ caller, params, query }) => reader.logs(caller, params.id, query),
  );
  app.get(
    "/jobs/:id/files",
    {
      config: READERS,
      schema: aboutJob("listJobFiles", "List the files that a finished job's script wrote", z.array(SideFile)),
    },
    ({ caller, params }) => reader.sideFiles(caller, params.id),
  );
  app.get(
    "/jobs/:id/attempts",
    {
      config: READERS,
      schema: {
        ...aboutJob("listJobAttempts", "List who ran each of a job's tasks, and when", z.array(Attempt)),
        querystring: Page.extend({ kind: z.enum(TASK_KINDS).optional(), index: ChunkIndex.optional() }),
      },
    },
    ({ caller, params, query }) => reader.attempts(caller, params.id, query),
  );
  app.get(
    "/jobs/:id/profile",
    {
      config: READERS,
      schema: aboutJob("getJobProfile", "Read a job's CPU time by script line, largest first", z.array(ProfileRow)),
    },
    ({ caller, params }) => reader.profile(caller, params.id),
  );
  for (const [action, summary] of [
    ["cancel", "Stop a job"],
    ["pause", "Start no more of a job's tasks; those that are running finish"],
    ["resume", "Go on with a paused job"],
    ["retry", "Run what a failed or cancelled job has not finished"],
  ] as const) {
    app.post(
      `/jobs/:id/${action}`,
      { config: SUBMITTERS, schema: aboutJob(`${action}Job`, summary, Job) },
      ({ caller, params }) => commands[action](caller, params.id),
    );
  }
  app.patch(
    "/jobs/:id",
    {
      config: SUBMITTERS,
      schema: {
        ...aboutJob("changeJob", "Change an unfinished job's priority", Job),
        body: z.strictObject({ priority: Priority }),
      },
    },
    ({ caller, params, body }) => commands.prioritize(caller, params.id, body.priority),
  );
  app.delete(
    "/jobs/:id",
    {
      config: SUBMITTERS,
      schema: {
        operationId: "deleteJob",
        summary: "Delete a finished job and its output",
        params: JobParams,
        response: NO_CONTENT,
      },
    },
    async ({ caller, params }, reply) => {
      await commands.delete(caller, params.id);
      return reply.status(204).send();
    },
  );
}
