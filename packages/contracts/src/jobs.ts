import { AUDIO_CODECS, CONTAINERS, VIDEO_CODECS } from "@framefarm/core/output-format";
import { z } from "zod";
import { WebhookRequest } from "./webhooks.ts";

export const JOB_STATES = [
  "planning",
  "queued",
  "rendering",
  "stitching",
  "paused",
  "done",
  "failed",
  "cancelled",
] as const;
export const TASK_KINDS = ["probe", "chunk", "sound", "stitch"] as const;
export const ROLES = ["admin", "submitter", "viewer", "worker"] as const;
export const PRIORITY_RANGE = 1000;
export const MOST_ASSETS = 200_000;
export const MOST_CHUNKS = 100_000;
export const MOST_SIDE_FILES = 200_000;

export type JobState = (typeof JOB_STATES)[number];
export type TaskKind = (typeof TASK_KINDS)[number];
export type Role = (typeof ROLES)[number];

export const Sha256 = z.string().regex(/^[0-9a-f]{64}$/, "must be a SHA-256 in 64 lower-case hexadecimal digits");

/** PostgreSQL stores neither a zero character nor half a surrogate pair. */
const Text = z.string().refine((text) => !/[\0\p{Cs}]/u.test(text), "must be valid Unicode without zero characters");
export const Label = Text.min(1).max(255);
const Path = Text.min(1).max(4096);

const FrameSpan = z.strictObject({
  start: z.int32().describe("The first frame, counted from 0 in the script's clip."),
  end: z.int32().optional().describe("The frame after the last; by default the end of the clip."),
});

const EncoderSettings = {
  crf: z.number().optional(),
  preset: Label.optional(),
  encoderOptions: z
    .record(Label, z.union([z.number(), z.boolean(), Text.max(255)]))
    .optional()
    .describe("Each codec has a list of those that are allowed."),
};

export const OutputFormat = z.strictObject({
  container: z.enum(CONTAINERS).describe("png gives a tar archive of numbered pictures."),
  codec: z.enum(VIDEO_CODECS),
  ...EncoderSettings,
  audioCodec: z.enum(AUDIO_CODECS),
  zones: z.array(FrameSpan.extend(EncoderSettings)).optional().describe("Frames with encoder settings of their own."),
});

const Variable = z.union([
  z.boolean(),
  Text,
  z.number(),
  z.strictObject({ float: z.number() }),
  z.strictObject({ int: z.string().regex(/^-?\d{1,19}$/) }),
]);

/** What shapes the evaluation of a script, besides its text and its assets. */
export const ScriptOptions = z.object({
  variables: z
    .record(z.string().regex(/^[A-Za-z_]\w*$/), Variable)
    .optional()
    .describe(
      'Globals, set before the script runs. A whole number is an int; {"float": 2} and {"int": "9007199254740993"} say otherwise.',
    ),
  includes: z.array(Path).max(10_000).optional().describe("Assets to run, in this order, before the script."),
  pathMap: z
    .record(Path, Path.startsWith("/"))
    .optional()
    .describe("For folders that the script names, such as D:\\media, the folder of assets that stands for each."),
  encoding: Label.optional().describe("The code page of text assets that are not Unicode; by default it is guessed."),
  utcOffsetMinutes: z.int().min(-1440).max(1440).optional().describe("The time zone of Time; by default UTC."),
});
export type ScriptOptions = z.infer<typeof ScriptOptions>;

/** All that workers are told of a request, besides its script, assets and output. */
export const JobOptions = ScriptOptions.extend({
  chunkFrames: z.int32().min(1).optional().describe("Makes every chunk but the last this long."),
  minChunkFrames: z.int32().optional().describe("By default half a keyframe interval."),
  maxChunkFrames: z
    .int32()
    .optional()
    .describe("At least twice the minimum; by default three keyframe intervals, or six for AV1."),
  range: FrameSpan.optional().describe("Renders only these frames, with their sound."),
});
export type JobOptions = z.infer<typeof JobOptions>;

export const Tag = z.string().regex(/^[\w.:=-]{1,63}$/, "must be 1 to 63 letters, digits or _ . : = -");
export const Priority = z.int().min(-PRIORITY_RANGE).max(PRIORITY_RANGE);

export const JobRequest = z.strictObject({
  ...JobOptions.shape,
  script: Text.min(1).describe("The AviSynth script."),
  name: Label.optional(),
  scriptPath: Path.optional().describe("Where the script believes it is. Errors use its last part."),
  assets: z
    .record(Path, Sha256)
    .refine((assets) => Object.keys(assets).length <= MOST_ASSETS, `a job may have ${MOST_ASSETS} assets`)
    .optional()
    .describe("Uploaded files by the names that the script uses: relative to its folder, or absolute."),
  output: OutputFormat.partial().optional(),
  webhook: WebhookRequest.optional().describe("Told each time that the job ends."),
  priority: Priority.optional().describe("Higher runs first; 0 by default."),
  tags: z.array(Tag).max(32).optional().describe("Only workers that have all of these take the job."),
  plugins: z
    .record(Label, Label)
    .refine((plugins) => Object.keys(plugins).length <= 100, "a job may name 100 plugins")
    .optional()
    .describe("Versions by package name. Only workers that have all of these take the job."),
});
export type JobRequest = z.infer<typeof JobRequest>;

export const Location = z.object({ file: z.string(), line: z.int(), column: z.int() });

export const VideoInfo = z.object({
  width: z.int32().min(1),
  height: z.int32().min(1),
  frames: z.int32().min(1),
  fpsNum: z.int32().min(1),
  fpsDen: z.int32().min(1),
  pixelType: Label,
});

export const AudioInfo = z.object({
  rate: z.int32().min(1),
  channels: z.int32().min(1),
  samples: z.int().min(1),
  sampleType: Label,
});

/** What a probe finds. */
export const Plan = z.object({
  video: VideoInfo.optional(),
  audio: AudioInfo.optional(),
  history: Text.optional(),
  findings: Text.optional(),
  plugins: z.array(z.object({ name: Label, version: Label, digest: Label })).default([]),
});
export type Plan = z.infer<typeof Plan>;

export const PlannedChunk = z.object({
  firstFrame: z.int32().min(0),
  endFrame: z.int32().min(1),
  key: Sha256,
  cost: z.number().min(0),
});
export type PlannedChunk = z.infer<typeof PlannedChunk>;

/** The plan, with the tasks that it makes. */
export const ProbeReport = Plan.extend({ chunks: z.array(PlannedChunk).max(MOST_CHUNKS), soundKey: Sha256.optional() })
  .refine(({ audio, soundKey }) => !audio || soundKey !== undefined, "sound must have a key")
  .refine(
    ({ video, chunks }) =>
      (chunks.at(-1)?.endFrame ?? 0) === (video?.frames ?? 0) &&
      chunks.every(
        (chunk, i) => chunk.firstFrame === (chunks[i - 1]?.endFrame ?? 0) && chunk.firstFrame < chunk.endFrame,
      ),
    "the chunks must cover each frame once",
  );
export type ProbeReport = z.infer<typeof ProbeReport>;

const Time = z.iso.datetime();

export const Job = z.object({
  id: z.uuid(),
  name: z.string(),
  state: z.enum(JOB_STATES),
  priority: z.int(),
  error: z.string().nullable().describe("An error in the script starts FILE:LINE:COLUMN: and shows the line."),
  errorLocation: Location.nullable(),
  frames: z.object({ total: z.int(), done: z.int() }),
  chunks: z.object({ total: z.int(), done: z.int(), reused: z.int() }),
  speed: z.number().nullable().describe("Frames rendered a second, over about the last minute."),
  etaSeconds: z.number().nullable().describe("Until the last chunk is rendered, at that speed."),
  waitingFor: z.string().nullable().describe("Set while no agent that is alive could take the job's next task."),
  output: OutputFormat,
  video: VideoInfo.nullable(),
  audio: AudioInfo.nullable(),
  result: z.object({ bytes: z.int(), sha256: Sha256, fileName: z.string() }).nullable(),
  createdAt: Time,
  startedAt: Time.nullable(),
  finishedAt: Time.nullable(),
});
export type Job = z.infer<typeof Job>;

export const Chunk = z.object({
  index: z.int(),
  start: z.int().describe("Its first frame."),
  end: z.int().describe("The frame after its last."),
  state: z.enum(["waiting", "running", "done", "failed"]),
  framesDone: z.int(),
  attempts: z.int(),
  reused: z.boolean().describe("It came from the store, and was not rendered for this job."),
  worker: z.string().nullable(),
  bytes: z.int().nullable(),
  startedAt: Time.nullable(),
  finishedAt: Time.nullable(),
});
export type Chunk = z.infer<typeof Chunk>;

export const Attempt = z.object({
  id: z.int(),
  kind: z.enum(TASK_KINDS),
  index: z.int(),
  state: z.enum(["running", "done", "failed", "dropped"]).describe("Dropped: handed back, overtaken or not wanted."),
  backup: z.boolean().describe("A second copy of a straggling chunk."),
  worker: z.string(),
  framesDone: z.int(),
  error: z.string().nullable(),
  startedAt: Time,
  finishedAt: Time.nullable(),
});
export type Attempt = z.infer<typeof Attempt>;

/** Relative, and without a step up, so that a client may use it as a path. */
export const SideFileName = Path.refine(
  (name) => name.split("/").every((part) => !/^\.{0,2}$/.test(part)),
  "must be a relative path",
);

/** A file that the script wrote. */
export const SideFile = z.object({ name: SideFileName, sha256: Sha256, bytes: z.int() });
export type SideFile = z.infer<typeof SideFile>;

export const LogEntry = z.object({ id: z.int(), at: Time, level: z.string(), message: z.string() });
export type LogEntry = z.infer<typeof LogEntry>;

export const Worker = z.object({
  id: z.string(),
  role: z.string(),
  host: z.string(),
  threads: z.int(),
  vectorTarget: z.string(),
  draining: z.boolean(),
  asideUntil: Time.nullable().describe("It kept failing where others did not, and gets no tasks until then."),
  build: z.string(),
  tags: z.array(z.string()),
  plugins: z.array(z.string()).describe("Each as NAME@VERSION."),
  memoryMb: z.int(),
  memoryUsedMb: z.int(),
  cpuUsed: z.number().describe("In CPUs."),
  running: z.array(
    z.object({ jobId: z.uuid(), kind: z.enum(TASK_KINDS), index: z.int(), framesDone: z.int(), startedAt: Time }),
  ),
  seenAt: Time,
});
export type Worker = z.infer<typeof Worker>;

export const Token = z.object({ id: z.string(), name: z.string(), role: z.enum(ROLES), createdAt: Time });
export type Token = z.infer<typeof Token>;

/** RFC 9457. */
export const Problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  location: Location.optional(),
});
export type Problem = z.infer<typeof Problem>;

export function isFinished(state: JobState): boolean {
  return state === "done" || state === "failed" || state === "cancelled";
}
