import {
  Attempt,
  Chunk,
  JOB_STATES,
  Job,
  JobRequest,
  Label,
  LogEntry,
  Priority,
  ProfileRow,
  SideFile,
} from "@framefarm/contracts";
import { z } from "zod";
import type { JobCommands } from "../jobs/job-commands.ts";
import type { JobReader } from "../jobs/job-reader.ts";
import { type App, PROBLEMS, READERS, SUBMITTERS } from "./access.ts";

export const JobParams = z.object({ id: z.string() });

const aboutJob = <Body extends z.ZodType>(summary: string, body: Body) => ({
  summary,
  params: JobParams,
  response: { 200: body, ...PROBLEMS },
});

export function jobRoutes(app: App, reader: JobReader, commands: JobCommands, bodyLimit: number): void {
  app.post(
    "/jobs",
    {
      config: SUBMITTERS,
      bodyLimit,
      schema: {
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
        summary: "List jobs, newest first",
        querystring: z.strictObject({
          state: z.enum(JOB_STATES).optional(),
          limit: z.coerce.number().int().min(1).max(500).default(50),
          before: z.string().optional().describe("The id of the last job of the previous page."),
        }),
        response: { 200: z.array(Job), ...PROBLEMS },
      },
    },
    ({ caller, query }) => reader.list(caller, query),
  );

  app.get("/jobs/:id", { config: READERS, schema: aboutJob("Read a job", Job) }, ({ caller, params }) =>
    reader.get(caller, params.id),
  );
  app.get(
    "/jobs/:id/chunks",
    { config: READERS, schema: aboutJob("List a job's chunks", z.array(Chunk)) },
    ({ caller, params }) => reader.chunks(caller, params.id),
  );
  app.get(
    "/jobs/:id/logs",
    { config: READERS, schema: aboutJob("Read a job's log", z.array(LogEntry)) },
    ({ caller, params }) => reader.logs(caller, params.id),
  );
  app.get(
    "/jobs/:id/files",
    { config: READERS, schema: aboutJob("List the files that a finished job's script wrote", z.array(SideFile)) },
    ({ caller, params }) => reader.sideFiles(caller, params.id),
  );
  app.get(
    "/jobs/:id/attempts",
    { config: READERS, schema: aboutJob("List who ran each of a job's tasks, and when", z.array(Attempt)) },
    ({ caller, params }) => reader.attempts(caller, params.id),
  );
  app.get(
    "/jobs/:id/profile",
    { config: READERS, schema: aboutJob("Read a job's CPU time by script line, largest first", z.array(ProfileRow)) },
    ({ caller, params }) => reader.profile(caller, params.id),
  );
  for (const [action, summary] of [
    ["cancel", "Stop a job"],
    ["pause", "Start no more of a job's tasks; those that are running finish"],
    ["resume", "Go on with a paused job"],
    ["retry", "Run what a failed or cancelled job has not finished"],
  ] as const) {
    app.post(`/jobs/:id/${action}`, { config: SUBMITTERS, schema: aboutJob(summary, Job) }, ({ caller, params }) =>
      commands[action](caller, params.id),
    );
  }
  app.patch(
    "/jobs/:id",
    {
      config: SUBMITTERS,
      schema: { ...aboutJob("Change an unfinished job's priority", Job), body: z.strictObject({ priority: Priority }) },
    },
    ({ caller, params, body }) => commands.prioritize(caller, params.id, body.priority),
  );
  app.delete(
    "/jobs/:id",
    { config: SUBMITTERS, schema: { summary: "Delete a finished job and its output", params: JobParams } },
    async ({ caller, params }, reply) => {
      await commands.delete(caller, params.id);
      return reply.status(204).send();
    },
  );
}
