import { basename, extname, isAbsolute } from "node:path";
import type { KernelName, KernelParams, MediaFile } from "@framefarm/native";
import { fileDigest } from "./digest.ts";

/** Where a script's files lie on this machine. */
export interface FilePlaces {
  /** The SHA-256 of each asset, in which its path ends. */
  readonly assets: ReadonlySet<string>;
  readonly dataFolder?: string;
}

const isAsset = (path: string, { assets }: FilePlaces): boolean => isAbsolute(path) && assets.has(basename(path));

function contentAt(path: string, places: FilePlaces): string | undefined {
  return isAsset(path, places) ? basename(path) : fileDigest(path);
}

/** Of the name, only the extension reaches the demuxer. */
function mediaContent({ path, continuedIn = [], name }: MediaFile, places: FilePlaces): unknown {
  return [extname(name), ...[path, ...continuedIn].map((part) => contentAt(part, places))];
}

/** A plugin's kernel is given the path of a file as any other text. */
function textContent(text: string, places: FilePlaces): unknown {
  const isFile = isAsset(text, places) || (places.dataFolder !== undefined && text.startsWith(`${places.dataFolder}/`));
  return isFile ? [contentAt(text, places)] : text;
}

/**
 * A kernel must be listed if its parameters name a file, or differ between machines that make the same pixels. Packet
 * tables and picture hashes follow from the file, and only help to seek in it.
 */
const PORTABLE: { readonly [Name in KernelName]?: (params: KernelParams[Name], places: FilePlaces) => unknown } = {
  decodeVideo: ({ file, threads: _threads, packets: _packets, hashes: _hashes, ...rest }, places) => [
    rest,
    mediaContent(file, places),
  ],
  showQuantisers: ({ file, packets: _packets, ...rest }, places) => [rest, mediaContent(file, places)],
  readImage: ({ file, ...rest }, places) => [rest, mediaContent(file, places)],
  textMask: ({ fonts, ...rest }, places) => [rest, fonts.map(({ path, ...font }) => [font, contentAt(path, places)])],
  nnedi: ({ device: _device, ...rest }) => rest,
  plugin: ({ params, ...rest }, places) => [
    rest,
    params.map((param) => ("text" in param ? [param.name, textContent(param.text, places)] : param)),
  ],
};

/** What decides a kernel's pixels, alike on every machine: the content of files for their paths, and no thread counts. */
export function portableParams<Name extends KernelName>(
  kernel: Name,
  params: KernelParams[Name],
  places: FilePlaces,
): unknown {
  return PORTABLE[kernel]?.(params, places) ?? params;
}
