import { z } from "zod";
import { JobRequest, Location, ScriptOptions } from "./jobs.ts";

export const FilterParameter = z.object({
  name: z.string(),
  type: z.enum(["val", "bool", "int", "float", "string", "clip", "func"]),
  optional: z.boolean(),
  named: z.boolean().describe("A call may give it by name."),
  repeated: z.boolean().describe("It takes a run of arguments, or an array."),
  default: z.union([z.boolean(), z.number(), z.string()]).optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  choices: z.array(z.string()).optional(),
  file: z.boolean().optional().describe("It names a file that the function reads."),
  inert: z.string().optional().describe("Why it changes nothing."),
  refused: z.boolean().optional().describe("Any value but the default is an error."),
});
export type FilterParameter = z.infer<typeof FilterParameter>;

/** One overload of a filter or function; several may share a name. */
export const FilterEntry = z.object({
  name: z.string(),
  aliases: z.array(z.string()),
  family: z.string().describe("Its heading in the reference, or its plugin's name."),
  kind: z.enum(["filter", "function", "plugin"]),
  summary: z.string(),
  parameters: z.array(FilterParameter).describe("In the order of positional arguments."),
});
export type FilterEntry = z.infer<typeof FilterEntry>;

const { script, scriptPath, assets, tags, plugins } = JobRequest.shape;

export const CheckRequest = z.strictObject({ ...ScriptOptions.shape, script, scriptPath, assets, tags, plugins });
export type CheckRequest = z.infer<typeof CheckRequest>;

export const PreviewRequest = CheckRequest.extend({
  frame: z.int32().min(0).default(0).describe("One beyond the clip's end gives its last frame."),
  maxWidth: z.int32().min(16).optional().describe("A wider picture is scaled down to this."),
  until: z
    .strictObject({ line: z.int32().min(1), column: z.int32().min(1) })
    .optional()
    .describe("Gives the clip that goes into the call whose name starts here, both counted from 1."),
});
export type PreviewRequest = z.infer<typeof PreviewRequest>;

/** What a worker is to show of a script. Without a `type`, it only describes the clip. */
export const PreviewView = z.object({
  type: z.enum(["png", "jpg"]).optional(),
  frame: PreviewRequest.shape.frame,
  maxWidth: PreviewRequest.shape.maxWidth,
  until: PreviewRequest.shape.until,
});
export type PreviewView = z.infer<typeof PreviewView>;

/** A lossless picture of 8K is smaller. */
export const LARGEST_PREVIEW_BYTES = 112 * 2 ** 20;
export const MOST_PREVIEW_PIXELS = 8192 * 4352;

export const ClipDescription = z.object({
  video: z
    .object({
      width: z.int(),
      height: z.int(),
      frames: z.int(),
      fpsNum: z.int(),
      fpsDen: z.int(),
      pixelType: z.string().regex(/^\w{1,20}$/),
      fieldBased: z.boolean(),
      topFieldFirst: z.boolean(),
    })
    .nullable(),
  audio: z
    .object({ rate: z.int(), channels: z.int(), samples: z.number(), sampleType: z.string().regex(/^\w{1,20}$/) })
    .nullable(),
});
export type ClipDescription = z.infer<typeof ClipDescription>;

/** With a preview: its ClipDescription as JSON. */
export const CLIP_HEADER = "framefarm-clip";
/** With a preview: the number of the frame that it shows. */
export const FRAME_HEADER = "framefarm-frame";

const Remarks = z.array(z.object({ message: z.string(), location: Location.nullable() }));

export const CheckResult = z.object({
  errors: Remarks,
  warnings: Remarks.describe("Among them, unknown names and missing files in code that may never run."),
  missingFiles: z
    .array(z.string())
    .describe("As the script writes them. Those that it is sure to open are errors too."),
  clip: ClipDescription.nullable(),
  unevaluated: z.string().nullable().describe("Why no worker evaluated a script in which no error was found."),
});
export type CheckResult = z.infer<typeof CheckResult>;

/** The widths at which a job's frames are kept. */
export const FRAME_WIDTHS = [160, 320, 640] as const;
