import {
  Clip,
  defineFilter,
  type FilterCall,
  type Frame,
  type Operation,
  Picture,
  pixelType,
  type Video,
  videoClip,
} from "@framefarm/core";
import { bool, choice, Fault, float, int, optional, string } from "@framefarm/script";
import { parseMatrix } from "../convert/color-space.ts";
import { convertVideo } from "../convert/convert-video.ts";
import { type Conversion, colorPlanes, maskPlanes, reformatted, workingFormat } from "./overlay-formats.ts";
import { OVERLAY_MODES, overlayBlend } from "./overlay-modes.ts";
import { coveredRegion } from "./region.ts";

type Offsets = readonly [x: number, y: number, opacity: number];

/** The variables that run-time filters further down the script may have set for this frame. */
function conditionalOffsets({ host: { runTime }, environment, at }: FilterCall, suffix: string, n: number): Offsets {
  const read = (what: string): number => {
    const value = environment.topLevel.get(`ol_${what}_offset${suffix.toLowerCase()}`);
    return typeof value === "bigint" || (typeof value === "number" && Number.isFinite(value)) ? Number(value) : 0;
  };
  // Reads are watched for a dependence on earlier frames only during an activity.
  const outer = runTime.activity;
  runTime.activity = { channel: "", index: n, filter: "Overlay", at, n, made: 0 };
  try {
    return [Math.trunc(read("x")), Math.trunc(read("y")), read("opacity")];
  } finally {
    runTime.activity = outer;
  }
}

function requireDepth(what: string, bits: number, base: Video): void {
  if (bits !== base.format.bits) throw new Fault(`${what} must have the clip's ${base.format.bits} bits (got ${bits})`);
}

export const overlay = defineFilter({
  name: "Overlay",
  summary:
    "Lays a clip of any size and colour family over another. `OL_x_offset`, `OL_y_offset` and `OL_opacity_offset` are added for each frame.",
  params: {
    clip: videoClip(),
    overlay: videoClip(),
    x: optional(int(), 0),
    y: optional(int(), 0),
    mask: optional(videoClip()),
    opacity: optional(float(), 1),
    mode: optional(choice(OVERLAY_MODES), "blend"),
    greymask: optional(bool(), true),
    output: optional(pixelType()),
    ignore_conditional: optional(bool(), false),
    pc_range: optional(bool(), false),
    use444: optional(bool()),
    condvarsuffix: optional(string(), ""),
  },
  create: (args, call) => {
    const { clip, mode, output = clip.video.format } = args;
    const [over, mask] = [args.overlay.video, args.mask?.video];
    requireDepth("overlay", over.format.bits, clip.video);
    requireDepth("output", output.bits, clip.video);
    if (mask) requireDepth("mask", mask.format.bits, clip.video);
    if (mask && (mask.width !== over.width || mask.height !== over.height)) {
      throw new Fault(
        `mask must have the overlay's size, ${over.width}x${over.height} (got ${mask.width}x${mask.height})`,
      );
    }

    const matrix = parseMatrix(args.pc_range ? "PC.601" : "Rec601");
    const convert: Conversion = (video, target) => convertVideo(video, target, { matrix });
    const format = workingFormat(clip.video.format, mode, args.use444);
    const base = reformatted(clip.video, format, convert);
    const sources = [
      colorPlanes(over, format, convert),
      ...(mask ? [maskPlanes(mask, args.greymask, format, convert)] : []),
    ];

    let last: { readonly key: string; readonly blend: Operation | undefined } | undefined;
    const blendAt = (offsets: Offsets): Operation | undefined => {
      const key = offsets.join();
      if (last?.key !== key) {
        const region = coveredRegion(base, over, args.x + offsets[0], args.y + offsets[1]);
        const opacity = Math.min(1, args.opacity + offsets[2]);
        const shows = region && opacity > 0;
        last = { key, blend: shows ? overlayBlend({ mode, format, masked: !!mask }, region, opacity) : undefined };
      }
      return last.blend;
    };
    const frame = (n: number): Frame => {
      const blend = blendAt(args.ignore_conditional ? [0, 0, 0] : conditionalOffsets(call, args.condvarsuffix, n));
      const below = base.frame(n);
      if (!blend) return below;
      return {
        picture: new Picture(blend, [below.picture, ...sources.map((source) => source(n))]),
        props: below.props,
      };
    };
    return new Clip(reformatted(base.with({ frame }), output, convert), clip.audio);
  },
});
