import { dirname, resolve } from "node:path";
import {
  DiskTree,
  findPlugins,
  InputFiles,
  isKnownEncoding,
  loadPlugins,
  type OpenOptions,
  type OpenScript,
  openScript,
  type VariableJson,
  variableValue,
} from "@framefarm/core";
import { FILTERS, librariesIn } from "@framefarm/filters";
import type { Source } from "@framefarm/script";
import { say, UsageError } from "./exit.ts";
import { filterDataFolder, indexFolder } from "./folders.ts";

/** The options of every command that evaluates a script. */
export interface ScriptOptions {
  readonly encoding?: string;
  readonly map?: readonly (readonly [from: string, to: string])[];
  readonly include?: readonly string[];
  readonly set?: readonly (readonly [name: string, value: VariableJson])[];
  readonly threads?: number;
}

type FileSource = Source & { readonly path: string };

export interface LocalScript extends OpenScript {
  readonly source: FileSource;
  readonly libraries: readonly FileSource[];
}

/** A script file that has been read, with all that its evaluation needs. */
export interface ScriptInputs extends Pick<OpenOptions, "filters" | "files" | "warn"> {
  readonly source: FileSource;
  readonly libraries: readonly FileSource[];
}

export async function readLocalScript(
  file: string,
  { encoding, map: roots, include = [] }: ScriptOptions,
  warn: (message: string) => void = (message) => say(`warning: ${message}`),
): Promise<ScriptInputs> {
  if (encoding !== undefined && !isKnownEncoding(encoding)) {
    throw new UsageError(`--encoding: "${encoding}" is unknown; try windows-1252, windows-1251 or shift_jis`);
  }
  const tree = new DiskTree();
  const files = new InputFiles(tree, process.cwd(), { home: dirname(resolve(file)), roots, encoding, warn });
  const libraries = include.flatMap((folder) => {
    if (!tree.list(resolve(folder))) throw new UsageError(`--include: there is no folder "${folder}"`);
    return librariesIn(files, resolve(folder));
  });
  const source = { ...files.readText(file, process.cwd()), name: file };
  const installed = await loadPlugins(findPlugins(process.env.FRAMEFARM_PLUGINS));
  return { source, libraries, files, filters: [...FILTERS, ...installed], warn };
}

/** Evaluates a script on this machine, lets `use` have it, and closes it. Its writes go to disk, or to `onWrite`. */
export async function withLocalScript<Result>(
  file: string | ScriptInputs,
  options: ScriptOptions & Pick<OpenOptions, "onWrite" | "profiler">,
  use: (script: LocalScript) => Promise<Result> | Result,
): Promise<Result> {
  const { set = [], threads, onWrite, profiler } = options;
  const { source, ...inputs } = typeof file === "string" ? await readLocalScript(file, options) : file;
  const script = openScript(source, {
    ...inputs,
    indexes: indexFolder(),
    dataFolder: filterDataFolder(),
    threads,
    variables: set.map(([name, json]) => [name, variableValue(json)] as const),
    onWrite,
    profiler,
  });
  try {
    return await use({ ...script, source, libraries: inputs.libraries });
  } finally {
    script.close();
  }
}
