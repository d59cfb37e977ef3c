import { defineFilter, type Frame, operation, Picture, type PixelFormat, type Video, videoClip } from "@framefarm/core";
import { Fault, inert, int, optional } from "@framefarm/script";

const MOST_FRAMES_AWAY = 7;
/** Thresholds are in 8-bit steps; from this one on, no sample is left out. */
const NO_THRESHOLD = 255;

const stepOf = ({ bits }: PixelFormat): number => (bits === 32 ? 1 / 255 : 2 ** (bits - 8));

/** The sum of differences at which a scene ends. AviSynth+ counts only whole groups of 32 columns. */
function sceneLimitOf({ width, height, format }: Video, scenechange: number): number | undefined {
  const samples = (width - (width % 32)) * height * (format.packed ? 2 : 1);
  return scenechange > 0 && scenechange < NO_THRESHOLD && samples > 0
    ? scenechange * samples * stepOf(format)
    : undefined;
}

export const temporalSoften = defineFilter({
  name: "TemporalSoften",
  summary: "Averages each sample with those close to it in up to 7 frames on each side. RGB uses `luma_threshold`.",
  params: {
    clip: videoClip(),
    radius: int({ min: 0 }),
    luma_threshold: int({ min: 0 }),
    chroma_threshold: int({ min: 0 }),
    scenechange: optional(int(), 0),
    mode: inert(int(), "AviSynth+ has one mode too"),
  },
  create: ({ clip, luma_threshold, chroma_threshold, scenechange, ...args }) => {
    const { video } = clip;
    const { format } = video;
    if (format.packed && format.family === "rgb") {
      if (!format.alpha) throw new Fault(`clip must be planar, YUY2, RGB32 or RGB64 (got ${format.name})`);
      if (scenechange > 0 && scenechange < NO_THRESHOLD)
        throw new Fault(`scenechange must be 0 for ${format.name} (got ${scenechange})`);
    }
    const radius = Math.min(args.radius, MOST_FRAMES_AWAY);
    const all = format.planes.map((_, plane) => plane);
    // A scene's end in one plane holds for the later ones, and AviSynth+ takes V before U.
    const planes = (format.family === "yuv" ? [0, 2, 1] : format.packed ? all : all.slice(0, 3)).flatMap((plane) => {
      const steps = format.planes[plane]?.chroma ? chroma_threshold : luma_threshold;
      const widest = format.bits === 32 ? Infinity : format.peak;
      const threshold = steps >= NO_THRESHOLD ? widest : steps * stepOf(format);
      return steps > 0 ? [{ plane, threshold, measured: format.packed ? all : [plane] }] : [];
    });
    if (radius === 0 || planes.length === 0) return clip;
    const sceneLimit = sceneLimitOf(video, scenechange);
    const soften = operation("softenInTime", () => ({ radius, peak: format.peak, sceneLimit, planes }));
    const measure = operation("measure", () => ({ planes: all.slice(0, 3) }));
    const offsets = [-1, 1].flatMap((side) => Array.from({ length: radius }, (_, i) => side * (i + 1)));
    const frame = (n: number): Frame => {
      // Sources and run-time scripts are asked in the order of time.
      const window = Array.from({ length: 2 * radius + 1 }, (_, i) => video.frame(n - radius + i));
      const { picture, props } = window[radius] ?? video.frame(n);
      const others = offsets.flatMap((offset) => window[radius + offset]?.picture ?? []);
      const measures = sceneLimit === undefined ? [] : others.map((other) => new Picture(measure, [picture, other]));
      return { picture: new Picture(soften, [picture, ...others, ...measures]), props };
    };
    return clip.withVideo(video.with({ frame }));
  },
});

export const spatialSoften = defineFilter({
  name: "SpatialSoften",
  summary: "Averages each pixel of a YUY2 clip with the nearby ones that are close to it in luma and chroma.",
  params: {
    clip: videoClip(),
    radius: int({ min: 0, max: 32 }),
    luma_threshold: int({ min: 0 }),
    chroma_threshold: int({ min: 0 }),
  },
  create: ({ clip, radius, luma_threshold: lumaThreshold, chroma_threshold: chromaThreshold }) => {
    const { name } = clip.video.format;
    if (name !== "YUY2") throw new Fault(`clip must be YUY2 (got ${name})`);
    return clip.withVideo(
      clip.video.through(operation("softenInSpace", () => ({ radius, lumaThreshold, chromaThreshold }))),
    );
  },
});
