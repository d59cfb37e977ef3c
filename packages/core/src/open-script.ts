import { tmpdir } from "node:os";
import { Interpreter, type InterpreterOptions, type Source, type Value } from "@framefarm/script";
import { Breakpoint } from "./breakpoint.ts";
import { siteOf, switchSite } from "./call-site.ts";
import { usableThreads } from "./cpu-quota.ts";
import { Engine } from "./engine.ts";
import { type IndexShelf, IndexStore } from "./files/index-store.ts";
import type { InputFiles } from "./files/input-files.ts";
import type { Filter, FilterHost } from "./filter.ts";
import { Findings, type FoundValues } from "./findings.ts";
import { Surroundings } from "./keys/surroundings.ts";
import { PluginUse } from "./plugins/use.ts";
import type { Profiler } from "./profiler.ts";
import { RunTime } from "./run-time/run-time.ts";
import { SideFiles, type SideWrite } from "./run-time/side-files.ts";

export interface OpenOptions {
  /** The built-in ones, and those of `loadPlugins`. */
  readonly filters: readonly Filter[];
  readonly files: InputFiles;
  /** Where media indexes are kept from one run to the next: a folder, or a shelf. */
  readonly indexes?: string | IndexShelf;
  readonly scratchFolder?: string;
  /** FRAMEFARM_DATA_DIR, as an absolute path on this machine. */
  readonly dataFolder?: string;
  readonly threads?: number;
  readonly profiler?: Profiler;
  /** Set as globals before anything runs. */
  readonly variables?: Iterable<readonly [name: string, value: Value]>;
  /** Run before the script, in this order. */
  readonly libraries?: readonly Source[];
  /** For Time; by default now, in this machine's time zone. */
  readonly started?: { readonly at: Date; readonly utcOffsetMinutes: number };
  /** The time that counts against the limit on evaluation, in milliseconds. */
  readonly now?: () => number;
  /** What another process found for this same script. */
  readonly found?: FoundValues;
  /** Takes the script's writes to files, which otherwise go to disk. */
  readonly onWrite?: (write: SideWrite) => void;
  readonly warn?: (message: string) => void;
  /** The script's value is then the clip that goes into the call whose name starts here. */
  readonly until?: { readonly line: number; readonly column: number };
  /** By default it has one of its own. */
  readonly engine?: Engine;
}

/** An evaluated script, with the engine that renders its clips. */
export interface OpenScript {
  readonly value: Value;
  readonly host: FilterHost;
  /** Stops the engine and closes the script's files. */
  close(): void;
}

/** A run-time script may raise a new warning for each frame. */
const MOST_WARNINGS = 100;

/** Evaluates a script. Throws ScriptError. */
export function openScript(source: Source, options: OpenOptions): OpenScript {
  const { filters, files, indexes, scratchFolder = tmpdir(), threads = usableThreads() } = options;
  const { started = { at: new Date(), utcOffsetMinutes: -new Date().getTimezoneOffset() } } = options;
  const engine = options.engine ?? new Engine({ threads, profiler: options.profiler });
  const breakpoint = options.until && new Breakpoint(source, options.until);
  const sideFiles = new SideFiles();
  const releases = [() => (options.engine ? engine.abandonTurns() : engine.close())];
  const close = (): void => {
    for (const release of releases.splice(0)) release();
    sideFiles.finish();
  };
  const warnings = new Set<string>();
  const surroundings = new Surroundings();
  const host: FilterHost = {
    files,
    engine,
    scratchFolder,
    get dataFolder() {
      surroundings.usedDataFolder = true;
      return options.dataFolder;
    },
    indexes: new IndexStore(indexes),
    runTime: new RunTime(engine, options.onWrite ?? ((write) => sideFiles.apply(write))),
    findings: new Findings(options.found),
    plugins: new PluginUse(filters),
    surroundings,
    get startedAt() {
      surroundings.readTime = true;
      return started.at;
    },
    utcOffsetMinutes: started.utcOffsetMinutes,
    onClose: (release) => releases.push(release),
    warn: (message) => {
      if (warnings.has(message) || warnings.size >= MOST_WARNINGS) return;
      warnings.add(message);
      options.warn?.(message);
    },
  };
  try {
    const onLookup = (key: string): void => {
      host.plugins.noteLookup(key);
      surroundings.noteLookup(key);
    };
    const onCall = breakpoint?.onCall;
    const around: InterpreterOptions<FilterHost>["around"] = (call, apply) => {
      const outer = switchSite(siteOf(call, source));
      try {
        return apply();
      } finally {
        switchSite(outer);
      }
    };
    const interpreter = new Interpreter({ host, builtins: filters, now: options.now, onLookup, onCall, around });
    for (const [name, value] of options.variables ?? []) interpreter.topLevel.setGlobal(name.toLowerCase(), value);
    for (const library of options.libraries ?? []) interpreter.run(library);
    interpreter.topLevel.locals.delete("last");
    const value = breakpoint ? breakpoint.run(interpreter) : interpreter.run(source);
    host.findings.endLoading();
    host.plugins.endLoading();
    surroundings.endLoading();
    host.runTime.watch(interpreter);
    surroundings.mayReadTime ||= host.runTime.maySeedRand;
    return { value, host, close };
  } catch (error) {
    close();
    throw error;
  }
}
