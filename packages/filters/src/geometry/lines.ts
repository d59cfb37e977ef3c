import {
  checkChromaGrid,
  defineFilter,
  type Filter,
  type Frame,
  type Operation,
  operation,
  Picture,
  VIDEO_LIMITS,
  type Video,
  videoClip,
} from "@framefarm/core";
import { Fault, int } from "@framefarm/script";
import { wholePlanes } from "../planes/plane-windows.ts";
import { scaledRate } from "../timeline/scaled-rate.ts";

/** A view of every `interval`th row of each plane, from row `first` on. */
export function everyNthRow(video: Video, interval: number, first: number): Operation {
  return operation("view", () => ({
    planes: wholePlanes(video).map((all) => ({ ...all, top: first, height: all.height / interval, rowStep: interval })),
  }));
}

/** Rows or columns. */
interface Lines {
  readonly name: string;
  readonly side: "width" | "height";
  readonly picker: (video: Video, interval: number) => (picture: Picture, first: number) => Picture;
}

const ROWS: Lines = {
  name: "Rows",
  side: "height",
  picker: (video, interval) => {
    const views: Operation[] = [];
    return (picture, first) => {
      views[first] ??= everyNthRow(video, interval, first);
      return new Picture(views[first], [picture]);
    };
  },
};

const COLUMNS: Lines = {
  name: "Columns",
  side: "width",
  picker: (_, interval) => {
    const pick = operation("pickColumns", () => ({ interval }));
    return (picture, first) => new Picture(pick, [picture], first);
  },
};

function separate({ name, side, picker }: Lines): Filter {
  return defineFilter({
    name: `Separate${name}`,
    summary: `Deals each frame's ${name.toLowerCase()} out to \`interval\` frames, at that many times the rate.`,
    params: { clip: videoClip(), interval: int({ min: 1 }) },
    create: ({ clip, interval }) => {
      if (interval === 1) return clip;
      const { video } = clip;
      const size = video[side] / interval;
      if (!Number.isInteger(size))
        throw new Fault(`interval must divide the ${side}, ${video[side]} (got ${interval})`);
      checkChromaGrid(`${side} / interval`, size, video.format, side === "width" ? "x" : "y");
      const pick = picker(video, interval);
      const repeated = video.remap(video.frames * interval, (n) => Math.floor(n / interval));
      const frame = (n: number): Frame => {
        const { picture, props } = repeated.frame(n);
        return { picture: pick(picture, n % interval), props };
      };
      const separated = repeated.with({ [side]: size, fps: scaledRate(video.fps, interval, 1), frame });
      // AviSynth has a cache after SeparateColumns, and none after SeparateRows.
      if (side === "width") return clip.withVideo(separated);
      return clip.withVideo(
        separated.continuedBy({
          picture: (n) => pick(video.unclamped.picture(Math.floor(n / interval)), n % interval),
          parity: (n) => video.unclamped.parity(Math.floor(n / interval)),
        }),
      );
    },
  });
}

function weave({ name, side }: Lines): Filter {
  const interleave = operation("interleaveLines", () => ({ columns: side === "width" }));
  return defineFilter({
    name: `Weave${name}`,
    summary: `Interleaves the ${name.toLowerCase()} of each \`period\` frames; the last frame fills a short group.`,
    params: { clip: videoClip(), period: int({ min: 1, max: VIDEO_LIMITS.side }) },
    create: ({ clip, period }) => {
      if (period === 1) return clip;
      const { video } = clip;
      const frame = (n: number): Frame => {
        const { picture, props } = video.frame(n * period);
        const others = Array.from({ length: period - 1 }, (_, i) => video.frame(n * period + i + 1).picture);
        return { picture: new Picture(interleave, [picture, ...others]), props };
      };
      const leaders = video.remap(Math.ceil(video.frames / period), (n) => n * period);
      return clip.withVideo(
        leaders.with({ [side]: video[side] * period, fps: scaledRate(video.fps, 1, period), frame }),
      );
    },
  });
}

export const lineFilters: readonly Filter[] = [separate(ROWS), separate(COLUMNS), weave(ROWS), weave(COLUMNS)];
