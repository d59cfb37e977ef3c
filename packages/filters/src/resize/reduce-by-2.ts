import { defineFilter, type Filter, videoClip } from "@framefarm/core";
import type { ResampleAxis } from "@framefarm/native";
import { resample } from "./resample.ts";
import { scaledProps } from "./scaled-props.ts";
import { foldedAxis, mirrored } from "./weights.ts";

/** `last` are the weights of the last output, where AviSynth's two directions differ. */
function halving(sourceSize: number, targetSize: number, last: readonly number[]): ResampleAxis {
  return foldedAxis(sourceSize, targetSize, 3, (weights, output) => {
    weights.set(output === targetSize - 1 ? last : [1, 2, 1]);
    return 2 * output;
  });
}

function reducer(name: string, what: string, across: boolean, down: boolean): Filter {
  return defineFilter({
    name,
    summary: `Halves the ${what} with a 1-2-1 filter.`,
    params: { clip: videoClip() },
    create: ({ clip }) => {
      const { video } = clip;
      const [width, height] = [video.width >> Number(across), video.height >> Number(down)];
      const bottomUp = video.format.packed && video.format.family === "rgb";
      const reduced = resample(video, width, height, true, ({ subsampleX: x, subsampleY: y }) => {
        const vertical = down ? halving(video.height >> y, height >> y, [1, 3, 0]) : undefined;
        return {
          horizontal: across ? halving(video.width >> x, width >> x, [1, 1, 0]) : undefined,
          vertical: vertical && bottomUp ? mirrored(vertical) : vertical,
        };
      });
      const scale = (halved: boolean) => ({ length: halved ? 2 : 1, size: 1 });
      return clip.withVideo(reduced.mapProps(scaledProps(scale(across), scale(down), !down)));
    },
  });
}

export const reducers: readonly Filter[] = [
  reducer("ReduceBy2", "width and height", true, true),
  reducer("HorizontalReduceBy2", "width", true, false),
  reducer("VerticalReduceBy2", "height", false, true),
];
