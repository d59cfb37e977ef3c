import { join } from "node:path";
import { Clip, DiskTree, InputFiles, openScript, operation, Picture, requirePixelFormat, Video } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { defineFunction } from "@framefarm/script";
import { HOME } from "./folders.ts";

const ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Float32Array };

/** Evaluates a script in process and passes it to `use`. Each of `given` becomes a function that returns it. */
export function withScript(text, use, { folder = HOME, given = {}, filters = FILTERS, ...options } = {}) {
  const extra = Object.entries(given).map(([name, value]) =>
    defineFunction({ name, summary: "", params: {}, run: () => value }),
  );
  const files = new InputFiles(new DiskTree(), folder);
  const source = { name: "test.avs", path: join(folder, "test.avs"), text };
  const script = openScript(source, { filters: [...filters, ...extra], files, threads: 2, ...options });
  const { value, host } = script;
  const planes = (n = 0, video = value.video) =>
    host.engine.read(video.frame(n).picture).map((bytes) => new ARRAYS[video.format.sampleBytes](bytes.buffer));
  try {
    return use({ value, host, planes, video: value?.video, audio: value?.audio });
  } finally {
    script.close();
  }
}

export const evaluate = (text, options) => withScript(text, ({ value }) => value, options);

/** The planes of frame 0, as plain arrays. */
export const firstFrame = (text, options) =>
  withScript(text, ({ planes }) => planes(0).map((plane) => [...plane]), options);

/** A clip whose sample at x, y of a plane, in frame n, is `sample(x, y, plane, n)`. */
export function clipOf(pixelType, width, height, sample, frames = 1) {
  const format = requirePixelFormat(pixelType);
  const { sampleBytes } = format;
  const planesOf = (n) =>
    format.planes.map(({ subsampleX, subsampleY }, plane) => {
      const [w, h] = [width >> subsampleX, height >> subsampleY];
      const samples = ARRAYS[sampleBytes].from({ length: w * h }, (_, i) => sample(i % w, Math.floor(i / w), plane, n));
      return { width: w, height: h, sampleBytes, samples };
    });
  const frame = (n) => ({
    picture: new Picture(operation("constant", () => ({ planes: planesOf(n) }))),
    props: new Map(),
  });
  const fps = { num: 25, den: 1 };
  return new Clip(
    new Video({ format, width, height, frames, fps, fieldBased: false, frame, parity: () => false }),
    undefined,
  );
}

/** A clip of noise that depends on the seed alone. */
export function noiseClip(pixelType, width, height, seed, frames = 1) {
  const { bits, peak } = requirePixelFormat(pixelType);
  const sample = (x, y, plane, n) => {
    let hash =
      seed ^ Math.imul(x + 1, 0x9e3779b1) ^ Math.imul(y + 1, 0x85ebca6b) ^ Math.imul(plane + 4 * n + 1, 0xc2b2ae35);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    const unit = (Math.imul(hash ^ (hash >>> 12), 0x297a2d39) >>> 0) / 2 ** 32;
    return bits === 32 ? unit : Math.floor(unit * (peak + 1));
  };
  return clipOf(pixelType, width, height, sample, frames);
}
