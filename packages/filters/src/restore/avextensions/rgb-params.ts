import { type Video, type VideoClip, videoClip } from "@framefarm/core";
import { Fault, float, int, type Param, refine } from "@framefarm/script";

export const level: Param<number> = int({ min: 0, max: 255 });
export const unit: Param<number> = float({ min: 0, max: 1 });

/** The plugin's RGB24 and RGB32, or their planar twins. */
export const rgbClip: Param<VideoClip> = refine(videoClip(), (clip) => {
  const { family, bits, name } = clip.video.format;
  if (family === "rgb" && bits === 8) return clip;
  throw new Fault(`must be RGB24, RGB32, RGBP or RGBAP (got ${name})`);
});

export function checkSameSize(name: string, { width, height }: Video, first: Video): void {
  if (width === first.width && height === first.height) return;
  throw new Fault(`${name} must be ${first.width}x${first.height}, like the first clip (got ${width}x${height})`);
}
