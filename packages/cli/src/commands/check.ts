import { checkFrameOptions, describeFailure, type OutputFormat, summarize } from "@framefarm/core";
import { type Location, ScriptError, unknownNames } from "@framefarm/script";
import { type Forecast, forecast } from "@framefarm/worker/forecast";
import { describeAsText } from "../description.ts";
import { say, UsageError } from "../exit.ts";
import { filterDataFolder } from "../folders.ts";
import { readLocalScript, type ScriptInputs, type ScriptOptions, withLocalScript } from "../local-script.ts";
import { asUsage, type Encoding, formatFor } from "../output-target.ts";
import { Progress } from "../progress.ts";
import { type JsonOption, print, printJson, table } from "../terminal/printing.ts";
import { counted } from "../terminal/quantities.ts";

export interface CheckOptions extends Encoding, ScriptOptions, JsonOption {
  readonly chunkFrames?: number;
  readonly minChunkFrames?: number;
  readonly maxChunkFrames?: number;
  readonly chunks?: boolean;
}

interface Remark {
  readonly message: string;
  readonly location: Location | null;
  /** For people: with the place, and the line. */
  readonly report: string;
}

interface Remarks {
  readonly errors: Remark[];
  readonly warnings: Remark[];
}

export async function check(file: string, options: CheckOptions): Promise<void> {
  // SVT-AV1 prints an error when it is closed without having had a frame.
  process.env.SVT_LOG ??= "0";
  const output = formatFor(undefined, options);
  asUsage(() => checkFrameOptions({ ...options, range: options.frames }));
  const remarks: Remarks = { errors: [], warnings: [] };
  const { errors, warnings } = remarks;
  let plan: Forecast | undefined;
  try {
    const warn = (message: string): void =>
      void warnings.push({ message, location: null, report: `warning: ${message}` });
    const inputs = await readLocalScript(file, options, warn);
    findLacks(inputs, options, remarks);
    if (errors.length === 0) plan = await planJob(inputs, options, output);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    errors.push(remarkOn(error));
  }

  // A name that might not have been reached may be the one at which the evaluation stopped.
  const places = new Set(errors.flatMap(({ location }) => (location ? JSON.stringify(location) : [])));
  const others = warnings.filter(({ location }) => !places.has(JSON.stringify(location)));
  if (options.json) {
    const bare = (list: Remark[]) => list.map(({ message, location }) => ({ message, location }));
    const { clip, ...split } = plan ?? {};
    printJson({
      errors: bare(errors),
      warnings: bare(others),
      clip: clip ? summarize(clip) : null,
      plan: plan ? split : null,
    });
  } else {
    for (const { report } of [...errors, ...others]) say(report);
    if (plan) print(describePlan(plan, options));
  }
  if (errors.length > 0) throw new Error(`${file} has ${counted(errors.length, "error")}`);
}

function remarkOn(error: unknown): Remark {
  const { message: report, location = null } = describeFailure(error);
  return { message: error instanceof ScriptError ? error.message : report, location, report };
}

/** What stands under a condition or in a function is only a warning, as the script may never get there. */
function findLacks(
  { source, libraries, files, filters }: ScriptInputs,
  { set = [] }: ScriptOptions,
  remarks: Remarks,
): void {
  const lacks = unknownNames(source, { builtins: filters, files, libraries, known: set.map(([name]) => name) });
  const inOrder = [...lacks.names, ...lacks.files].sort(
    (a, b) => a.at.source.name.localeCompare(b.at.source.name) || a.at.offset - b.at.offset,
  );
  for (const { message, at, certain } of inOrder) {
    const { report } = remarkOn(new ScriptError(`warning, if this is reached: ${message}`, at));
    const remark = remarkOn(new ScriptError(message, at));
    if (certain) remarks.errors.push(remark);
    else remarks.warnings.push({ ...remark, report });
  }
  if (!lacks.complete) {
    const message = "the script loads code that cannot be read in advance, so unknown names are found one at a time";
    remarks.warnings.push({ message, location: null, report: `warning: ${message}` });
  }
}

/** Nothing that the script writes reaches the disk. */
function planJob(inputs: ScriptInputs, options: CheckOptions, output: OutputFormat): Promise<Forecast> {
  const { frames: range, chunkFrames, minChunkFrames, maxChunkFrames } = options;
  const job = { range, chunkFrames, minChunkFrames, maxChunkFrames, output, dataFolder: filterDataFolder() };
  const progress = new Progress("planning");
  return withLocalScript(inputs, { ...options, onWrite: () => {} }, (script) =>
    forecast(script, job, (done, total) => progress.update("planning", done, total, "frames")),
  ).finally(() => progress.stop());
}

function describePlan({ clip, chunks, history, reusableAfterEdits }: Forecast, options: CheckOptions): string {
  const lengths = chunks.map(({ firstFrame, endFrame }) => endFrame - firstFrame).sort((a, b) => a - b);
  const [shortest, longest] = [lengths[0], lengths.at(-1)];
  const span = shortest === longest ? shortest : `${shortest} to ${longest}`;
  const atScenes = chunks.slice(1).filter(({ startsScene }) => startsScene).length;
  const tasks = [
    clip.video && `${counted(chunks.length, "chunk")} of ${span} frames`,
    chunks.length > 1 && `${atScenes} of ${counted(chunks.length - 1, "cut")} at a scene change`,
    clip.audio && "the sound in one piece",
  ];
  const lines = [describeAsText(clip), `Split: ${tasks.filter(Boolean).join(", ")}`];
  if (history) lines.push(`Order: ${history}; so each worker first replays the scripts of the frames before its chunk`);
  if (clip.video) {
    const reuse = reusableAfterEdits
      ? "after an edit, only the chunks that changed are rendered"
      : "any edit renders all chunks again, as the frames cannot be known in advance";
    lines.push(`Reuse: ${reuse}`);
  }
  if (!options.chunks) return lines.join("\n");
  const rows = chunks.map(({ firstFrame, endFrame, startsScene }, index) => [
    index,
    `${firstFrame}-${endFrame - 1}`,
    endFrame - firstFrame,
    index === 0 ? "" : startsScene ? "at a scene change" : "within a scene",
  ]);
  return [...lines, "", table([["CHUNK", "FRAMES", "LENGTH", "CUT"], ...rows])].join("\n");
}
