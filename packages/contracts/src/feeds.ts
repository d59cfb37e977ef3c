// What the dashboard and autoscalers read, besides jobs and workers themselves.

import { z } from "zod";
import { Attempt, JOB_STATES, Job, Label, ROLES, Worker } from "./jobs.ts";

const Time = z.iso.datetime();

export const Me = z.object({ id: z.string(), name: z.string(), role: z.enum(ROLES) });
export type Me = z.infer<typeof Me>;

export const Session = z.object({ expiresAt: Time.describe("Ask again before then to keep the cookie working.") });
export type Session = z.infer<typeof Session>;

export const JobSearch = Label.or(z.literal("")).describe(
  "A part of the name, in any case, or six or more characters from the start of the id.",
);

export const JobCounts = z.record(z.enum(JOB_STATES), z.int());
export type JobCounts = z.infer<typeof JobCounts>;

/** The data of /v1/events, by the event's name. */
export const FarmEvents = z.object({
  job: Job,
  deleted: z.object({ id: z.uuid() }),
  workers: z.array(Worker),
  stitchers: z.array(Worker),
});
export type FarmEvents = z.infer<typeof FarmEvents>;

/** Neighbouring chunks. Each is counted in one of waiting, rendering, rendered, reused and failed. */
export const TimelineBucket = z.object({
  firstChunk: z.int(),
  chunks: z.int(),
  start: z.int().describe("Its first frame."),
  end: z.int().describe("The frame after its last."),
  waiting: z.int(),
  rendering: z.int(),
  rendered: z.int(),
  reused: z.int(),
  failed: z.int(),
  retried: z.int().describe("Chunks, in any state, that were started more than once."),
  framesDone: z.int().describe("With the progress of the chunks that are rendering."),
  bytes: z.int().describe("Of the rendered and the reused chunks."),
  storedFrames: z.int().describe("The frames in `bytes`: divide by it for the bitrate."),
  seconds: z.number().describe("What the rendered chunks took, summed."),
  renderedFrames: z.int().describe("The frames in `seconds`: divide by those for the speed of one worker."),
});
export type TimelineBucket = z.infer<typeof TimelineBucket>;

/** One attempt or, in a job that has very many, those of a kind that an agent started at about the same time. */
export const TimelineSpan = z.object({
  kind: Attempt.shape.kind,
  state: Attempt.shape.state.describe("Of several, the first of running, failed, done and dropped that any has."),
  attempts: z.int(),
  firstIndex: z.int().describe("The lowest index among its tasks."),
  lastIndex: z.int().describe("The highest."),
  backup: z.boolean().describe("All are second copies of straggling chunks."),
  startedAt: Time,
  finishedAt: Time.nullable().describe("Null while it runs."),
});
export type TimelineSpan = z.infer<typeof TimelineSpan>;

export const Timeline = z.object({
  at: Time.describe("The farm's time, at which running spans end so far."),
  frames: z.int(),
  chunks: z.int(),
  chunksPerBucket: z.int(),
  buckets: z.array(TimelineBucket).describe("In the order of the film; empty until the job is planned."),
  lanes: z
    .array(z.object({ worker: z.string(), spans: z.array(TimelineSpan) }))
    .describe("Who ran what when, in the order in which the agents joined in."),
  lanesLeftOut: z.int().describe("Of very many agents, those with the fewest attempts have no lane."),
});
export type Timeline = z.infer<typeof Timeline>;

export const Load = z.object({
  at: Time,
  waiting: z.int().describe("Probes, chunks and sound that have not started, in unfinished jobs that are not paused."),
  active: z.int().describe("Those that are running, in the same jobs."),
  previews: z.int().describe("Owners that have asked for a preview or a check in the last minute."),
  outstanding: z.int().describe("The sum of those three: scale workers on this."),
  stitches: z.object({
    waiting: z.int(),
    active: z.int(),
    outstanding: z.int().describe("Their sum: scale stitchers on this."),
  }),
  workers: z.int().describe("Those that are alive."),
  availableWorkers: z.int().describe("Alive, and neither drained nor set aside."),
  busyWorkers: z.int().describe("Alive, and running a task."),
  stitchers: z.int(),
  speed: z.number().describe("Frames rendered a second, over all jobs."),
});
export type Load = z.infer<typeof Load>;
