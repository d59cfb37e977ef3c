import { posix } from "node:path";
import type { JobRequest } from "@framefarm/contracts";
import {
  type AssetContents,
  AssetTree,
  checkFrameOptions,
  InputFiles,
  isKnownEncoding,
  OutputError,
  type OutputFormat,
  resolveOutput,
} from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { Fault, PLAIN_FUNCTIONS, parse, requiredFiles, ScriptError } from "@framefarm/script";
import { Refusal } from "../refusal.ts";

export interface AdmittedJob {
  readonly name: string;
  readonly scriptPath: string;
  readonly output: OutputFormat;
}

/** Deep enough that names such as ../../clip.mkv stay apart. */
const DEFAULT_FOLDER = "/farm/jobs/this/job";

/** Only the names of assets are checked here. */
export const UNREAD: AssetContents = { diskPath: () => "", sourcePath: () => "", size: () => 0 };

export function scriptPathOf({ name, scriptPath }: Pick<JobRequest, "name" | "scriptPath">): string {
  const fileName = name && /\.avsi?$/i.test(name) ? posix.basename(name) : "script.avs";
  return posix.resolve(DEFAULT_FOLDER, scriptPath ?? fileName);
}

/** Refuses what can be seen to be wrong without running the script, which the API never does. */
export function admit(request: JobRequest): AdmittedJob {
  const scriptPath = scriptPathOf(request);
  try {
    const output = resolveOutput(request.output ?? {});
    checkFrameOptions(request);
    checkScript(request, scriptPath);
    return { name: request.name ?? posix.basename(scriptPath), scriptPath, output };
  } catch (error) {
    if (error instanceof ScriptError) throw new Refusal(422, error.report(), error.location);
    throw error instanceof OutputError || error instanceof Fault ? new Refusal(422, error.message) : error;
  }
}

function checkScript({ script, assets = {}, includes = [], pathMap = {}, encoding }: JobRequest, path: string): void {
  const folder = posix.dirname(path);
  const files = new InputFiles(new AssetTree(path, Object.entries(assets), UNREAD), folder, {
    roots: Object.entries(pathMap),
  });
  if (encoding !== undefined && !isKnownEncoding(encoding))
    throw new Refusal(422, `the encoding "${encoding}" is unknown`);
  for (const name of includes) files.require(name, folder);
  const syntax = parse({ name: posix.basename(path), path, text: script });
  for (const { written, at } of requiredFiles(syntax, [...PLAIN_FUNCTIONS, ...FILTERS])) {
    try {
      files.require(written, folder);
    } catch (error) {
      throw error instanceof Fault ? new ScriptError(error.message, at) : error;
    }
  }
}
