import { posix } from "node:path";
import {
  AssetTree,
  type Filter,
  InputFiles,
  type OpenOptions,
  type OpenScript,
  openScript,
  type SideWrite,
  sideFileName,
  variableValue,
} from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import type { ScriptRequest } from "./preview-protocol.ts";
import { ServedInputs } from "./served-inputs.ts";

/** Evaluates a job's script on its assets alone. Its writes reach `onWrite` under the names that the job gives them. */
export function openJobScript(
  request: ScriptRequest,
  pluginFilters: readonly Filter[],
  onWrite: (write: SideWrite) => void,
  warn: (message: string) => void,
  more: Pick<OpenOptions, "profiler" | "engine" | "indexes" | "until"> = {},
): OpenScript {
  const { script, assets, scratchFolder, threads } = request;
  const { variables = {}, includes = [], pathMap = {}, encoding, utcOffsetMinutes = 0 } = script.options;
  const inputs = new ServedInputs(request);
  const names = assets.map(({ name, sha256 }) => [name, sha256] as const);
  const tree = new AssetTree(script.path, names, inputs);
  const home = posix.dirname(script.path);
  const files = new InputFiles(tree, home, { roots: Object.entries(pathMap), encoding, warn });
  const opened = openScript(
    { name: posix.basename(script.path), path: script.path, text: script.text },
    {
      filters: [...FILTERS, ...pluginFilters],
      files,
      indexes: inputs,
      // Slow storage is not the script's fault.
      now: () => performance.now() - inputs.millisecondsWaited,
      scratchFolder,
      dataFolder: request.dataFolder,
      threads,
      warn,
      found: request.findings === undefined ? undefined : JSON.parse(request.findings),
      variables: Object.entries(variables).map(([name, json]) => [name, variableValue(json)]),
      libraries: includes.map((name) => files.readText(name, home)),
      started: { at: new Date(script.submittedAt), utcOffsetMinutes },
      onWrite: (write) => onWrite({ ...write, path: sideFileName(script.path, write.path) }),
      ...more,
    },
  );
  // Pictures that it wrote on loading may still be under way.
  opened.host.engine.settle();
  inputs.loading = false;
  return opened;
}
