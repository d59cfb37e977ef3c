import { AUDIO_CODECS, CONTAINERS, VIDEO_CODECS } from "@framefarm/core/output-format";
import { z } from "zod";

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
export const MOST_SIDE_FILES = 200_000;

export type JobState = (typeof JOB_STATES)[number];
export type TaskKind = (typeof TASK_KINDS)[number];
export type Role = (typeof ROLES)[number];

export const Sha256 = z.string().regex(/^[0-9a-f]{64}$/, "must be a SHA-256 in 64 lower-case hexadecimal digits");

/** PostgreSQL stores neither a zero character nor half a surrogate pair. */
const Text = z.string().regex(/^[^\0\p{Cs}]*$/u, "must be valid Unicode without zero characters");
export const Label = Text.min(1).max(255);
const Path = Text.min(1).max(4096);

export const OutputFormat = z.strictObject({
  container: z.enum(CONTAINERS).describe("png gives a tar archive of numbered pictures."),
  codec: z.enum(VIDEO_CODECS),
  crf: z.number().optional(),
  preset: Label.optional(),
  audioCodec: z.enum(AUDIO_CODECS),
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

export const JobRequest = z.strictObject({
  ...ScriptOptions.shape,
  script: Text.min(1).describe("The AviSynth script."),
  name: Label.optional(),
  scriptPath: Path.optional().describe("Where the script believes it is. Errors use its last part."),
  assets: z
    .record(Path, Sha256)
    .refine((assets) => Object.keys(assets).length <= MOST_ASSETS, `a job may have ${MOST_ASSETS} assets`)
    .optional()
    .describe("Uploaded files by the names that the script uses: relative to its folder, or absolute."),
  output: OutputFormat.partial().optional(),
  chunkFrames: z.int32().min(1).optional().describe("By default, ten seconds' worth."),
  priority: z.int().min(-PRIORITY_RANGE).max(PRIORITY_RANGE).optional().describe("Higher runs first; 0 by default."),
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
});
export type Plan = z.infer<typeof Plan>;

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
  worker: z.string().nullable(),
  bytes: z.int().nullable(),
  startedAt: Time.nullable(),
  finishedAt: Time.nullable(),
});
export type Chunk = z.infer<typeof Chunk>;

/** Relative, and without a step up, so that a client may use it as a path. */
export const SideFileName = Path.refine(
  (name) => name.split("/").every((part) => !/^\.{0,2}$/.test(part)),
  "must be a relative path",
);

/** A file that the script wrote. */
export const SideFile = z.object({ name: SideFileName, sha256: Sha256, bytes: z.int() });
export type SideFile = z.infer<typeof SideFile>;

export const LogEntry = z.object({ at: Time, level: z.string(), message: z.string() });
export type LogEntry = z.infer<typeof LogEntry>;

export const Worker = z.object({
  id: z.string(),
  role: z.string(),
  host: z.string(),
  threads: z.int(),
  vectorTarget: z.string(),
  draining: z.boolean(),
  running: z.array(z.object({ jobId: z.uuid(), kind: z.enum(TASK_KINDS), index: z.int() })),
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
