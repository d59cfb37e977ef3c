import { type FilterCall, type Operation, operation, Picture, type PlaneName, type Video } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { currentFrame } from "./current-frame.ts";

export interface Measures {
  readonly mean: number;
  readonly min: number;
  readonly max: number;
}

/** Few, and shared by all scripts' frames, so that the engine makes each kernel once. */
const operations = new Map<string, Operation>();

function shared(key: string, make: () => Operation): Operation {
  const known = operations.get(key) ?? make();
  operations.set(key, known);
  return known;
}

/** Questions about planes of the current frame, or one near it. The answers wait for its pixels. */
export class PlaneStatistics {
  private readonly indexes: number[];
  private readonly picture: Picture;

  constructor(
    private readonly call: FilterCall,
    private readonly video: Video,
    planes: readonly PlaneName[],
    offset: number = 0,
  ) {
    const n = currentFrame(call);
    if (n === undefined)
      throw new Fault("works only in a run-time script, such as ScriptClip's, or where current_frame is set");
    if (video.frames === 0) throw new Fault("the clip has no frames");
    this.indexes = planes.map((plane) => {
      const index = video.format.planes.findIndex(({ name }) => name === plane);
      if (index < 0) throw new Fault(`${video.format.name} has no ${plane} plane`);
      return index;
    });
    this.picture = video.frame(Math.max(0, Math.min(n, video.frames - 1)) + offset).picture;
  }

  private get layout(): { samples: number; chroma: boolean } {
    const { width, height, format } = this.video;
    const { subsampleX = 0, subsampleY = 0, chroma = false } = format.planes[this.indexes[0] ?? 0] ?? {};
    return { samples: (width >> subsampleX) * (height >> subsampleY) * this.indexes.length, chroma };
  }

  /** Of the samples or, with `other`, of their absolute differences from its samples. */
  measures(other?: PlaneStatistics): Measures {
    const planes = this.indexes;
    const measure = shared(`measure ${planes}`, () => operation("measure", () => ({ planes })));
    const figures = new Float64Array(
      this.compute(new Picture(measure, other ? [this.picture, other.picture] : [this.picture])),
    );
    const column = (offset: number): number[] => planes.map((_, row) => figures[3 * row + offset] ?? NaN);
    return {
      mean: column(0).reduce((a, b) => a + b) / this.layout.samples,
      min: Math.min(...column(1)),
      max: Math.max(...column(2)),
    };
  }

  /** Gives the lowest, or highest, level that is left when `percent` of the samples at that end are ignored. */
  percentiles(): (percent: number, fromTop: boolean) => number {
    const { peak, bits } = this.video.format;
    const { samples, chroma } = this.layout;
    const params = { plane: this.indexes[0] ?? 0, peak, offset: bits === 32 && chroma ? 32_768 : 0 };
    const count = shared(JSON.stringify(params), () => operation("histogram", () => params));
    const counts = new Uint32Array(this.compute(new Picture(count, [this.picture])));
    return (percent, fromTop) => {
      let ignored = Math.floor(samples * Math.max(0, Math.min(1, percent / 100)));
      let level = fromTop ? counts.length - 1 : 0;
      for (const end = counts.length - 1 - level; level !== end; level += fromTop ? -1 : 1) {
        ignored -= counts[level] ?? 0;
        if (ignored < 0) break;
      }
      return bits === 32 ? (level - params.offset) / 65_535 : level;
    };
  }

  private compute(picture: Picture): ArrayBufferLike {
    const [result = new Uint8Array()] = this.call.clock.excusing(() => this.call.host.engine.peek(picture));
    return result.buffer;
  }
}
