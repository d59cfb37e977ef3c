import { posix } from "node:path";
import type { CheckRequest, CheckResult } from "@framefarm/contracts";
import { AssetTree, decodeText, InputFiles, isKnownEncoding } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { Fault, type Lack, locate, ScriptError, type Source, unknownNames } from "@framefarm/script";
import { scriptPathOf, UNREAD } from "../jobs/admission.ts";

export interface Inspection extends CheckRequest {
  /** The assets that may be imported, in base64 by hash. */
  readonly texts: Readonly<Record<string, string>>;
  /** The filters of the workers' plugins. */
  readonly pluginNames: readonly string[];
}

export type Inspected = Pick<CheckResult, "errors" | "warnings" | "missingFiles">;
type Remark = CheckResult["errors"][number];

const MOST_REMARKS = 200;

/** What can be said of a script without running it. */
export function inspect(request: Inspection): Inspected {
  const { script: text, assets = {}, includes = [], pathMap = {}, variables = {}, encoding, texts } = request;
  if (encoding !== undefined && !isKnownEncoding(encoding)) return failed(`the encoding "${encoding}" is unknown`);
  const path = scriptPathOf(request);
  const home = posix.dirname(path);
  const inputs = new InputFiles(new AssetTree(path, Object.entries(assets), UNREAD), home, {
    roots: Object.entries(pathMap),
  });
  const readText = (written: string, folder: string): Source => {
    const file = inputs.require(written, folder);
    const bytes = texts[file.identity];
    if (bytes === undefined) throw new Fault(`"${written}" is read only by workers`);
    const { text } = decodeText(Buffer.from(bytes, "base64"), encoding, () => false);
    return { name: inputs.nameOf(file.path), path: file.path, text };
  };

  try {
    const absent = includes.filter((name) => !inputs.find(name, home));
    if (absent.length > 0)
      return { ...failed(`these includes are no assets: ${absent.join(", ")}`), missingFiles: absent };
    const readable = includes.filter((name) => inputs.require(name, home).identity in texts);
    const { names, files } = unknownNames(
      { name: posix.basename(path), path, text },
      {
        builtins: FILTERS,
        files: { require: (written, folder) => inputs.require(written, folder), readText },
        libraries: readable.map((name) => readText(name, home)),
        known: [...Object.keys(variables), ...request.pluginNames],
      },
    );
    const lacks = [...files, ...(readable.length === includes.length ? names : [])];
    const remarks = (certain: boolean): Remark[] =>
      lacks
        .filter((lack) => lack.certain === certain)
        .slice(0, MOST_REMARKS)
        .map(remarkOn);
    return { errors: remarks(true), warnings: remarks(false), missingFiles: files.map(({ name }) => name) };
  } catch (error) {
    if (error instanceof ScriptError) return failed(error.message, error.location);
    if (error instanceof Fault) return failed(error.message);
    throw error;
  }
}

function failed(message: string, location: Remark["location"] = null): Inspected {
  return { errors: [{ message, location }], warnings: [], missingFiles: [] };
}

function remarkOn({ message, at }: Lack): Remark {
  const { file, line, column } = locate(at);
  return { message, location: { file, line, column } };
}
