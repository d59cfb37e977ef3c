import { addon, type PluginKernelParam } from "@framefarm/native";
import { bytesOf } from "../audio.ts";
import { type Operation, operation } from "../frame.ts";
import type { PlaneName } from "../pixel-format.ts";
import type { VideoInfo } from "../video.ts";
import type { FoundPlugin } from "./find.ts";
import { messageOf } from "./manifest.ts";

/** What a plugin's own kernel is created from. An undefined parameter is left out. */
export type NativeParams = Readonly<Record<string, number | boolean | string | ArrayBufferView | undefined>>;

/** The frame that is allocated for the kernel to fill. A Video describes one like its own. */
export interface NativeOutput extends Pick<VideoInfo, "format" | "width" | "height"> {
  /** Planes that are shared with the first input instead. */
  readonly keep?: readonly PlaneName[];
}

/** Like `operation`, for a kernel in the plugin's shared library. */
export type NativeOperation = (kernel: string, params: NativeParams, output: NativeOutput) => Operation;

function kernelParams(params: NativeParams): PluginKernelParam[] {
  return Object.entries(params).flatMap(([name, value]): PluginKernelParam[] => {
    if (value === undefined) return [];
    if (typeof value === "string") return [{ name, text: value }];
    if (typeof value === "number" || typeof value === "boolean") return [{ name, number: Number(value) }];
    if (ArrayBuffer.isView(value)) return [{ name, array: bytesOf(value).slice() }];
    throw new TypeError(`kernel parameter ${name} must be a number, a boolean, a string or a typed array`);
  });
}

function openLibrary(id: string, path: string): string[] {
  try {
    return addon().openKernelLibrary(id, path);
  } catch (error) {
    throw new Error(`cannot use its library: ${messageOf(error)}`);
  }
}

/** Loads the library at `path`. Operations name it without that path, so that their keys agree between machines. */
export function nativeOperations({ name, version, digest }: FoundPlugin, path: string | undefined): NativeOperation {
  const library = `${name}@${version}#${digest}`;
  const kernels = path === undefined ? undefined : openLibrary(library, path);
  return (kernel, given, { format, width, height, keep = [] }) => {
    if (!kernels) throw new Error("nativeOperation needs framefarm.library in package.json");
    if (!kernels.includes(kernel)) throw new Error(`its library has no kernel "${kernel}", only ${kernels.join(", ")}`);
    const params = kernelParams(given);
    const planes = format.planes.map((plane) => ({
      width: width >> plane.subsampleX,
      height: height >> plane.subsampleY,
      sampleBytes: format.sampleBytes,
      kept: keep.includes(plane.name),
    }));
    return operation("plugin", () => ({ library, kernel, params, planes }));
  };
}
