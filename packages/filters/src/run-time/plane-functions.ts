import { type Filter, type FilterCall, type PlaneName, type VideoClip, videoClip } from "@framefarm/core";
import { bool, defineFunction, float, int, optional, Single, type Value } from "@framefarm/script";
import { PlaneStatistics } from "./plane-statistics.ts";
import { videoLike } from "./script-clip.ts";

const clip = videoClip();
const offset = optional(int(), 0);
const threshold = optional(float(), 0);

/** The word for each plane in the names of Average… and …Difference. */
const LONG_NAMES = { Y: "Luma", U: "ChromaU", V: "ChromaV", R: "R", G: "G", B: "B" } as const;
const COLOR_PLANES = ["Y", "U", "V", "R", "G", "B"] as const;

function average(name: string, plane: PlaneName): Filter {
  return defineFunction({
    name,
    summary: `The mean of ${plane} in the current frame, or \`offset\` frames on.`,
    params: { clip, offset },
    run: ({ clip, offset }, call: FilterCall) =>
      new Single(new PlaneStatistics(call, clip.video, [plane], offset).measures().mean),
  });
}

function differences(short: string, long: string, planes: readonly PlaneName[]): Filter[] {
  const difference = (call: FilterCall, { video }: VideoClip, other: VideoClip, offset: number): Value => {
    const against = new PlaneStatistics(call, videoLike(video, other, "the second clip"), planes, offset);
    return new Single(new PlaneStatistics(call, video, planes).measures(against).mean);
  };
  const about = `The mean absolute difference in ${short}`;
  return [
    defineFunction({
      name: `${long}Difference`,
      summary: `${about} between two clips.`,
      params: { clip, other: clip },
      run: ({ clip, other }, call: FilterCall) => difference(call, clip, other, 0),
    }),
    defineFunction({
      name: `${short}DifferenceFromPrevious`,
      summary: `${about} from the frame before.`,
      params: { clip },
      run: ({ clip }, call: FilterCall) => difference(call, clip, clip, -1),
    }),
    defineFunction({
      name: `${short}DifferenceToNext`,
      summary: `${about} from the frame \`offset\` on.`,
      params: { clip, offset: optional(int(), 1) },
      run: ({ clip, offset }, call: FilterCall) => difference(call, clip, clip, offset),
    }),
  ];
}

/** The lowest and highest level, with `percent` of the samples ignored at each end. */
function extremes(statistics: PlaneStatistics, percent: number): { min: number; max: number } {
  if (percent === 0) return statistics.measures();
  const percentile = statistics.percentiles();
  return { min: percentile(percent, false), max: percentile(percent, true) };
}

const asLevel = ({ video }: VideoClip, level: number): Value =>
  video.format.bits === 32 ? new Single(level) : BigInt(level);

function levels(plane: PlaneName): Filter[] {
  const extreme = (suffix: string, what: string, pick: (range: { min: number; max: number }) => number): Filter =>
    defineFunction({
      name: `${plane}Plane${suffix}`,
      summary: `The ${what} of ${plane}, ignoring \`threshold\` percent of the samples at each end.`,
      params: { clip, threshold, offset },
      run: ({ clip, threshold, offset }, call: FilterCall) =>
        asLevel(clip, pick(extremes(new PlaneStatistics(call, clip.video, [plane], offset), threshold))),
    });
  return [
    extreme("Min", "lowest level", ({ min }) => min),
    extreme("Max", "highest level", ({ max }) => max),
    extreme("MinMaxDifference", "range", ({ min, max }) => max - min),
    defineFunction({
      name: `${plane}PlaneMedian`,
      summary: `The median of ${plane}.`,
      params: { clip, offset },
      run: ({ clip, offset }, call: FilterCall) =>
        asLevel(clip, new PlaneStatistics(call, clip.video, [plane], offset).percentiles()(50, false)),
    }),
  ];
}

const planeMinMaxStats: Filter = defineFunction({
  name: "PlaneMinMaxStats",
  summary:
    "[min, max, thmin, thmax, median, average] of plane 0 to 3 (Y U V A or R G B A); `setvar` also sets the globals PlaneStats_min and so on.",
  params: { clip, threshold, offset, plane: optional(int({ min: 0, max: 3 }), 0), setvar: optional(bool(), false) },
  run: ({ clip: { video }, threshold, offset, plane, setvar }, call: FilterCall) => {
    const names: readonly PlaneName[] = video.format.family === "rgb" ? ["R", "G", "B", "A"] : ["Y", "U", "V", "A"];
    const statistics = new PlaneStatistics(call, video, names.slice(plane, plane + 1), offset);
    const { min, max, mean } = statistics.measures();
    const within = extremes(statistics, threshold);
    const figures = Object.entries({
      min,
      max,
      thmin: within.min,
      thmax: within.max,
      median: statistics.percentiles()(50, false),
      average: mean,
    });
    if (setvar) for (const [name, figure] of figures) call.scope.setGlobal(`planestats_${name}`, new Single(figure));
    return figures.map(([, figure]) => new Single(figure));
  },
});

export const planeFunctions: readonly Filter[] = [
  ...COLOR_PLANES.map((plane) => average(`Average${LONG_NAMES[plane]}`, plane)),
  average("AverageA", "A"),
  ...COLOR_PLANES.flatMap((plane) => differences(plane, LONG_NAMES[plane], [plane])),
  ...differences("RGB", "RGB", ["R", "G", "B"]),
  ...COLOR_PLANES.flatMap(levels),
  planeMinMaxStats,
];
