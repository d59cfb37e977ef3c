import { tmpdir } from "node:os";
import { Interpreter, type Source, type Value } from "@framefarm/script";
import { usableThreads } from "./cpu-quota.ts";
import { Engine } from "./engine.ts";
import { IndexStore } from "./files/index-store.ts";
import type { InputFiles } from "./files/input-files.ts";
import type { Filter, FilterHost } from "./filter.ts";

export interface OpenOptions {
  readonly filters: readonly Filter[];
  readonly files: InputFiles;
  /** Where media indexes are kept from one run to the next. */
  readonly indexFolder?: string;
  readonly scratchFolder?: string;
  readonly threads?: number;
}

/** An evaluated script, with the engine that renders its clips. */
export interface OpenScript {
  readonly value: Value;
  readonly host: FilterHost;
  /** Stops the engine and closes the script's files. */
  close(): void;
}

/** Evaluates a script. Throws ScriptError. */
export function openScript(source: Source, options: OpenOptions): OpenScript {
  const { filters, files, indexFolder, scratchFolder = tmpdir(), threads = usableThreads() } = options;
  const engine = new Engine({ threads });
  const releases = [() => engine.close()];
  const close = (): void => {
    for (const release of releases.splice(0)) release();
  };
  const indexes = new IndexStore(indexFolder);
  const host: FilterHost = { files, indexes, engine, scratchFolder, onClose: (release) => releases.push(release) };
  try {
    return { value: new Interpreter({ host, builtins: filters }).run(source), host, close };
  } catch (error) {
    close();
    throw error;
  }
}
