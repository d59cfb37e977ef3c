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

/** Evaluates a script file on this machine, lets `use` have it, and closes it. Its writes go to disk, or to `onWrite`. */
export async function withLocalScript<Result>(
  file: string,
  {
    encoding,
    map: roots,
    include = [],
    set = [],
    threads,
    onWrite,
    profiler,
  }: ScriptOptions & Pick<OpenOptions, "onWrite" | "profiler">,
  use: (script: LocalScript) => Promise<Result> | Result,
): Promise<Result> {
  if (encoding !== undefined && !isKnownEncoding(encoding)) {
    throw new UsageError(`--encoding: "${encoding}" is unknown; try windows-1252, windows-1251 or shift_jis`);
  }
  const warn = (message: string): void => say(`warning: ${message}`);
  const tree = new DiskTree();
  const files = new InputFiles(tree, process.cwd(), { home: dirname(resolve(file)), roots, encoding, warn });
  const libraries = include.flatMap((folder) => {
    if (!tree.list(resolve(folder))) throw new UsageError(`--include: there is no folder "${folder}"`);
    return librariesIn(files, resolve(folder));
  });
  const source = { ...files.readText(file, process.cwd()), name: file };
  const variables = set.map(([name, json]) => [name, variableValue(json)] as const);
  const installed = await loadPlugins(findPlugins(process.env.FRAMEFARM_PLUGINS));
  const script = openScript(source, {
    filters: [...FILTERS, ...installed],
    files,
    indexes: indexFolder(),
    dataFolder: filterDataFolder(),
    threads,
    libraries,
    variables,
    onWrite,
    profiler,
    warn,
  });
  try {
    return await use({ ...script, source, libraries });
  } finally {
    script.close();
  }
}
