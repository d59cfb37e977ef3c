import { Clip, defineFilter, operation, videoClip } from "@framefarm/core";
import { levelAtDepth } from "../generate/still.ts";
import { blendFrames, requireSameFormat, requireSameSize, wholeBlend } from "./mix.ts";

export const subtract = defineFilter({
  name: "Subtract",
  summary: "The first clip minus the second, about mid-grey. It is as long as the longer one.",
  params: { clip: videoClip(), other: videoClip() },
  create: ({ clip: { video, audio }, other }) => {
    requireSameSize(video, other.video);
    requireSameFormat(video, other.video);
    const { format } = video;
    const blend = wholeBlend(video, (mix, plane) => {
      // AviSynth subtracts alpha only in packed formats.
      if (plane.name === "A" && !format.packed) return undefined;
      const offset = levelAtDepth(plane.name === "Y" ? 126 : 128, format, plane, false);
      return { ...mix, aim: { base: 1, over: -1, product: 0, offset } };
    });
    const { frames, timing } = other.video.frames > video.frames ? other.video : video;
    const difference = video.with({
      frames,
      timing,
      frame: (n) => blendFrames(blend, video.frame(n), other.video.frame(n)),
    });
    const ranges = format.planes.map((plane) => {
      const [low, high] = [levelAtDepth(0, format, plane, false), levelAtDepth(255, format, plane, false)];
      return plane.name === "A" ? undefined : { low, high };
    });
    return new Clip(
      format.bits === 32 ? difference.through(operation("clamp", () => ({ planes: ranges }))) : difference,
      audio?.slice(0, Math.max(audio.samples, other.audio?.samples ?? 0)),
    );
  },
});
