import {
  type Audio,
  Clip,
  clip,
  defineFilter,
  type Fraction,
  fraction,
  type Video,
  withIntProps,
} from "@framefarm/core";
import { Fault, int, optional, refine, string } from "@framefarm/script";
import { type CurveArea, parseCurve } from "./slide-curve.ts";

/** Negative for the clip's own. */
const rate = optional(int({ max: 2 ** 31 - 1 }), -1);
/** Keeps a whole number whole through the error of floats. */
const SLACK = 1e-7;
const SOUND_WINDOW = 8192;

export const vSlideFps = defineFilter({
  name: "VSlideFPS",
  summary: "Slides the speed of picture and sound from an initial rate to a target rate, along `equation`.",
  params: {
    clip: clip(),
    equation: optional(refine(string(), parseCurve)),
    framerate_numerator: rate,
    framerate_denominator: rate,
    framerate_numerator_initial: rate,
    framerate_denominator_initial: rate,
    framerate_numerator_final: rate,
    framerate_denominator_final: rate,
    audiorate: rate,
    audiorate_initial: rate,
    audiorate_final: rate,
  },
  create: (args) => {
    const { video, audio } = args.clip;
    const curve = args.equation ?? parseCurve("x");
    const own = video?.fps ?? { num: 1, den: 1 };
    const given = (num: number, den: number): Fraction =>
      num === 0 || den === 0 ? { num: 0, den: 1 } : { num: num < 0 ? own.num : num, den: den < 0 ? own.den : den };
    const target = given(args.framerate_numerator, args.framerate_denominator);
    const asked = given(args.framerate_numerator_initial, args.framerate_denominator_initial);
    const initial = asked.num === 0 && target.num === 0 ? own : asked;

    const faster = perSecond(target) >= perSecond(initial) ? target : initial;
    const fps = fraction(
      positiveOr(args.framerate_numerator_final, faster.num),
      positiveOr(args.framerate_denominator_final, faster.den),
    );
    const pictures = video && slidVideo(video, new Slide(perSecond(initial), perSecond(target), curve), fps);
    if (!audio) return new Clip(pictures, undefined);

    const soundRate = (stated: number, frameRate: Fraction): number =>
      stated >= 0 ? stated : Math.floor((audio.rate * perSecond(frameRate)) / perSecond(own) + SLACK);
    const [from, to] = [soundRate(args.audiorate_initial, initial), soundRate(args.audiorate, target)];
    const final = positiveOr(args.audiorate_final, Math.max(from, to));
    return new Clip(pictures, slidAudio(audio, new Slide(from, to, curve), final));
  },
});

const perSecond = ({ num, den }: Fraction): number => num / den;
const positiveOr = (value: number, fallback: number): number => (value > 0 ? value : fallback);

/** A rate, in frames or samples of the source a second, that changes over the length of the result. */
class Slide {
  constructor(
    private readonly from: number,
    private readonly to: number,
    private readonly curve: CurveArea,
  ) {
    if (!(this.area(1) > 0)) throw new Fault(`the mean rate must be above 0 (got ${this.area(1)})`);
  }

  /** The length of the result at `outputRate`, and where in the source each of its frames or samples falls. */
  over(sourceLength: number, outputRate: number): { length: number; sourceAt: (n: number) => number } {
    const whole = Math.floor((sourceLength / this.area(1)) * outputRate + SLACK);
    const length = Math.max(whole, Math.min(sourceLength, 1));
    return { length, sourceAt: (n) => (this.area(n / length) * length) / outputRate };
  }

  private area(share: number): number {
    return this.from * share + (this.to - this.from) * this.curve(share);
  }
}

function slidVideo(video: Video, slide: Slide, fps: Fraction): Video {
  const { length, sourceAt } = slide.over(video.frames, perSecond(fps));
  const duration = { _DurationNum: fps.den, _DurationDen: fps.num };
  return video
    .remap(length, (n) => Math.floor(sourceAt(n) + SLACK))
    .with({ fps })
    .mapProps((props) => (props.has("_DurationNum") ? withIntProps(props, duration) : props));
}

/** Takes the nearest sample, as the plugin does. */
function slidAudio(audio: Audio, slide: Slide, rate: number): Audio {
  const { channels } = audio;
  const { length, sourceAt } = slide.over(audio.samples, rate);
  return audio.with({
    rate,
    samples: length,
    fill: (into, start) => {
      let [first, window] = [-Infinity, audio.read(0, 0)];
      for (let i = 0; i < into.length / channels; i++) {
        const at = Math.max(0, Math.min(Math.round(sourceAt(start + i)), audio.samples - 1));
        if (at < first || at >= first + SOUND_WINDOW) {
          first = at - (at % SOUND_WINDOW);
          window = audio.read(first, SOUND_WINDOW);
        }
        for (let c = 0; c < channels; c++) into[i * channels + c] = window[(at - first) * channels + c] ?? 0;
      }
    },
  });
}
