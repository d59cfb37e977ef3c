import { checkChromaGrid, defineFilter, type Operation, operation, type Video, videoClip } from "@framefarm/core";
import { Fault, int, repeated } from "@framefarm/script";
import { blendFrames, requireSameFormat } from "./mix.ts";
import { coveredRegion, mixOf, regionOnPlane } from "./region.ts";

/** Undefined if nothing of `over` shows. */
function pasting(base: Video, over: Video, numbers: readonly number[]): Operation | undefined {
  requireSameFormat(base, over);
  const { format } = base;
  const [x = 0, y = 0, left = 0, top = 0, width = over.width, height = over.height] = numbers;
  for (const [what, value] of Object.entries({ x, "source x": left, width })) checkChromaGrid(what, value, format, "x");
  for (const [what, value] of Object.entries({ y, "source y": top, height })) checkChromaGrid(what, value, format, "y");
  if (left < 0 || top < 0 || width < 1 || height < 1 || left + width > over.width || top + height > over.height) {
    throw new Fault(
      `a part must be at least 1x1 and lie within its ${over.width}x${over.height} clip (got ${width}x${height} at ${left}, ${top})`,
    );
  }
  const shown = coveredRegion(base, { width, height }, x, y);
  if (!shown) return undefined;
  const region = { ...shown, overLeft: shown.overLeft + left, overTop: shown.overTop + top };
  const planes = format.planes.map((plane, i) => mixOf(regionOnPlane(region, plane), i, 1));
  return operation("blend", () => ({ peak: format.peak, planes }));
}

export const multiOverlay = defineFilter({
  name: "MultiOverlay",
  summary:
    "Pastes clips onto the first. `positions` has x and y for each, or those and the x, y, width and height of the part to paste.",
  params: { clip: videoClip(), overlays: repeated(videoClip()), positions: repeated(int()) },
  create: ({ clip, overlays, positions }) => {
    const each = positions.length / overlays.length;
    if (each !== 2 && each !== 6) {
      throw new Fault(
        `positions needs 2 or 6 values for each overlay (got ${positions.length} for ${overlays.length})`,
      );
    }
    const steps = overlays.flatMap(({ video }, i) => {
      const paste = pasting(clip.video, video, positions.slice(i * each, (i + 1) * each));
      return paste ? [{ paste, video }] : [];
    });
    return clip.withVideo(
      clip.video.with({
        frame: (n) =>
          steps.reduce((base, { paste, video }) => blendFrames(paste, base, video.frame(n)), clip.video.frame(n)),
      }),
    );
  },
});
