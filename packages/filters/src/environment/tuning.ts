import { clip, defineFilter, type Filter, type FilterCall } from "@framefarm/core";
import {
  any,
  bool,
  defineFunction,
  float,
  func,
  inert,
  int,
  type Param,
  type Params,
  place,
  string,
  type Value,
} from "@framefarm/script";

const THREADS = "the engine uses all its threads for every filter";
const MEMORY = "frames are kept exactly as long as they are needed";
const CPU = "filters run on the CPU, with the best vector code that it has";
const GRAPH = "there is no AviSynth filter graph to analyse";

function ignored(reason: string, params: Readonly<Record<string, Param<unknown>>>): Params {
  return Object.fromEntries(Object.entries(params).map(([name, param]) => [name, inert(param, reason)]));
}

function setting(name: string, params: Params, result?: Value): Filter {
  return defineFunction({ name, summary: "Accepted, and does nothing.", params, run: () => result });
}

function passing(name: string, params: Params, aliases: readonly string[] = []): Filter {
  return defineFilter({
    name,
    aliases,
    summary: "Accepted; returns the clip.",
    params: { clip: clip(), ...params },
    create: ({ clip }) => clip,
  });
}

/** What tunes AviSynth's threads, caches and logs, and has nothing to tune here. */
export const tuningFunctions: readonly Filter[] = [
  passing("Prefetch", ignored(THREADS, { threads: int(), frames: int() })),
  setting("SetFilterMTMode", ignored(THREADS, { filter: string(), mode: int(), force: bool() })),
  setting("SetMTMode", ignored(THREADS, { mode: int(), threads: int() })),
  // AviSynth+ gives the limit in MB, and this is its default.
  setting("SetMemoryMax", ignored(MEMORY, { megabytes: int(), type: int(), index: int() }), 4096n),
  setting("SetCacheMode", ignored(MEMORY, { mode: int() })),
  passing("Cache", ignored(MEMORY, { name: string() }), ["InternalCache"]),
  passing(
    "Preroll",
    ignored("sources give the same frames and samples in any order", { video: int(), audio: float() }),
  ),
  passing("SetPlanarLegacyAlignment", ignored("kernels take frames at any alignment", { legacy: bool() })),
  setting("SetMaxCPU", ignored(CPU, { features: string() })),
  setting("SetDeviceOpt", ignored(CPU, { opt: int(), val: int() })),
  passing("OnCPU", ignored(CPU, { num_prefetch: int() })),
  defineFunction({
    name: "OnCPU",
    summary: "Accepted; returns the function.",
    params: { target: func() },
    run: ({ target }) => target,
  }),
  setting("SetGraphAnalysis", ignored(GRAPH, { enable: bool() })),
  setting(
    "SetLogParams",
    ignored("messages go to standard error, or to the job's log", { target: string(), level: int() }),
    true,
  ),
  defineFunction({
    name: "LogMsg",
    summary: "Shows a message as a warning, or adds it to the job's log.",
    params: { message: string(), level: inert(any(), "messages of all levels are shown") },
    run: ({ message }, { host, at }: FilterCall) => void host.warn(`${place(at)}: ${message}`),
  }),
];
