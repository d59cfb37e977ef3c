import { resolve } from "node:path";
import { DiskTree, InputFiles, type OpenScript, openScript } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import type { Source } from "@framefarm/script";
import { indexFolder } from "./folders.ts";

export interface LocalScript extends OpenScript {
  readonly source: Source & { readonly path: string };
}

/** Evaluates a script file on this machine, lets `use` have it, and closes it. */
export async function withLocalScript<Result>(
  file: string,
  { threads }: { threads?: number },
  use: (script: LocalScript) => Promise<Result> | Result,
): Promise<Result> {
  const files = new InputFiles(new DiskTree(), process.cwd());
  const source = { ...files.readText(file, process.cwd()), name: file, path: resolve(file) };
  const script = openScript(source, { filters: FILTERS, files, indexFolder: indexFolder(), threads });
  try {
    return await use({ ...script, source });
  } finally {
    script.close();
  }
}
