import { type FilterCall, type Operation, operation, Picture, type PlaneName, type VideoInfo } from "@framefarm/core";

/** In sample values. The loose ends leave out a 256th of the samples each. */
export interface PlaneLevels {
  readonly mean: number;
  readonly deviation: number;
  readonly min: number;
  readonly max: number;
  readonly looseMin: number;
  readonly looseMax: number;
}

/** Gives the levels of one plane of a picture, waiting for its pixels. */
export type LevelMeter = (picture: Picture) => PlaneLevels;

/** The histogram kernel counts float in so many steps a unit. */
export const FLOAT_STEPS = 65_535;

function levelsOfCounts(counts: Uint32Array, samples: number): PlaneLevels {
  const mean = counts.reduce((sum, count, level) => sum + count * level, 0) / samples;
  const variance = counts.reduce((sum, count, level) => sum + count * (level - mean) ** 2, 0) / samples;
  const beyond = (ignored: number) => {
    let seen = 0;
    return (count: number): boolean => {
      seen += count;
      return seen > ignored;
    };
  };
  return {
    mean,
    deviation: Math.sqrt(variance),
    min: counts.findIndex(beyond(0)),
    max: counts.findLastIndex(beyond(0)),
    looseMin: counts.findIndex(beyond(samples >> 8)),
    looseMax: counts.findLastIndex(beyond(samples >> 8)),
  };
}

/** Undefined if the format lacks that plane. */
export function levelMeter(
  { format, width, height }: VideoInfo,
  name: PlaneName,
  call: FilterCall,
): LevelMeter | undefined {
  const plane = format.planes.findIndex((layout) => layout.name === name);
  const layout = format.planes[plane];
  if (!layout) return undefined;
  call.host.runTime.used = true;
  const samples = (width >> layout.subsampleX) * (height >> layout.subsampleY);
  const offset = format.bits === 32 && layout.chroma ? 32_768 : 0;
  const histogram = operation("histogram", () => ({ plane, peak: format.peak, offset }));
  const measure = operation("measure", () => ({ planes: [plane] }));
  const compute = (step: Operation, picture: Picture): ArrayBufferLike => {
    const [row = new Uint8Array()] = call.clock.excusing(() => call.host.engine.peek(new Picture(step, [picture])));
    return row.buffer;
  };
  return (picture) => {
    const counted = levelsOfCounts(new Uint32Array(compute(histogram, picture)), samples);
    if (format.bits < 32) return counted;
    const [sum = NaN, min = NaN, max = NaN] = new Float64Array(compute(measure, picture));
    return {
      mean: sum / samples,
      deviation: counted.deviation / FLOAT_STEPS,
      min,
      max,
      looseMin: (counted.looseMin - offset) / FLOAT_STEPS,
      looseMax: (counted.looseMax - offset) / FLOAT_STEPS,
    };
  };
}
