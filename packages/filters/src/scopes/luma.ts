import { type Operation, operation, Picture, type Video } from "@framefarm/core";
import { backdrop, lumaOver } from "./panel.ts";

/** Grey, with the luma multiplied by 16 and folded back and forth into its range. Floats count as 8 bits. */
export function amplifiedLuma(video: Video): Video {
  const { format } = video;
  const float = format.bits === 32;
  const span = float ? 256 : format.peak + 1;
  const fold = operation("lookup", () => {
    const table = Uint16Array.from({ length: float ? 65536 : span }, (_, level) => {
      const phase = (level * 16) % (2 * span);
      return Math.min(phase, 2 * span - 1 - phase);
    });
    return { planes: format.planes.map((_, i) => (i === 0 ? table : undefined)) };
  });
  const rescale = (sampleBytes: number, scale: number, after: number): Operation =>
    operation("affine", () => ({
      sampleBytes,
      peak: 65535,
      planes: format.planes.map((_, i) => (i === 0 ? { before: 0, scale, after } : undefined)),
    }));
  const steps = float ? [rescale(2, 255, 0.5), fold, rescale(4, 1 / 255, 0)] : [fold];
  const folded = steps.reduce((track, step) => track.through(step), video);
  const [grey, black] = [lumaOver(format, video), backdrop(format, video, () => [])];
  return video.with({
    frame: (n) => {
      const { picture, props } = folded.frame(n);
      return { picture: new Picture(grey, [picture, black]), props };
    },
  });
}
