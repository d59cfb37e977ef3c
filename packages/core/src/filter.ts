import {
  type ArgumentsOf,
  type Builtin,
  type Call,
  type Declaration,
  defineFunction,
  Fault,
  type Host,
  type Param,
  type Params,
  param,
  refine,
  string,
} from "@framefarm/script";
import { type AudioClip, Clip, type VideoClip } from "./clip.ts";
import type { Engine } from "./engine.ts";
import type { IndexStore } from "./files/index-store.ts";
import type { InputFiles } from "./files/input-files.ts";
import type { Findings } from "./findings.ts";
import type { Surroundings } from "./keys/surroundings.ts";
import { type ColorFamily, type PixelFormat, pixelFormatNamed } from "./pixel-format.ts";
import type { PluginUse } from "./plugins/use.ts";
import type { RunTime } from "./run-time/run-time.ts";

/** What filters may use while a script is open. */
export interface FilterHost extends Host {
  readonly files: InputFiles;
  readonly indexes: IndexStore;
  readonly engine: Engine;
  /** For files without a name, which vanish with the process. */
  readonly scratchFolder: string;
  /** The operator's folder of files that filters need, such as NNEDI3's weights. */
  readonly dataFolder?: string;
  readonly runTime: RunTime;
  readonly findings: Findings;
  readonly plugins: PluginUse;
  readonly surroundings: Surroundings;
  /** Tells the user, once. */
  warn(message: string): void;
  onClose(release: () => void): void;
}

export type Filter = Builtin<FilterHost>;
/** By the headings of the reference. */
export type FilterFamilies = Readonly<Record<string, readonly Filter[]>>;
export type FilterCall = Call<FilterHost>;

/** A function that makes a clip. A Fault thrown by `create` reaches the user with the filter's name and line. */
export function defineFilter<P extends Params>(
  declaration: Declaration<P> & { readonly create: (args: ArgumentsOf<P>, call: FilterCall) => Clip },
): Filter {
  return defineFunction({ ...declaration, run: declaration.create });
}

/** Any clip. */
export function clip(): Param<Clip> {
  return param("clip", (value): value is Clip => value instanceof Clip);
}

export function videoClip({ family }: { readonly family?: ColorFamily } = {}): Param<VideoClip> {
  return refine(clip(), ({ video, audio }) => {
    if (!video) throw new Fault("has no video");
    if (family && video.format.family !== family)
      throw new Fault(`must be ${family.toUpperCase()} (got ${video.format.name})`);
    return new Clip(video, audio);
  });
}

export function audioClip(): Param<AudioClip> {
  return refine(clip(), ({ video, audio }) => {
    if (!audio) throw new Fault("has no audio");
    return new Clip(video, audio);
  });
}

export function requirePixelFormat(name: string): PixelFormat {
  const format = pixelFormatNamed(name);
  if (format) return format;
  throw new Fault(
    `must be RGB24, RGB32, RGB48, RGB64, YUY2, YV12, YV16, YV24, YV411, Y8 to Y32, or YUV[A]420P, 422P, 444P or RGB[A]P followed by 8, 10, 12, 14, 16 or S (got "${name}")`,
  );
}

export function pixelType(): Param<PixelFormat> {
  return refine(string(), requirePixelFormat);
}
