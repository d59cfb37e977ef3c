import { checkChromaGrid, defineFilter, videoClip } from "@framefarm/core";
import { bool, Fault, float, inert, int, optional, refused, string } from "@framefarm/script";
import { kernelNamed, TAPS } from "./named-kernel.ts";
import { PlaneCoding } from "./plane-coding.ts";
import { cplace, type Extent, fitted, sheetOf, sizeOn } from "./sheet.ts";

const POSITION = float({ min: -(2 ** 20), max: 2 ** 20 });
export const FARM_THREADS = "the engine spreads frames over its threads";

export const resizeX = defineFilter({
  name: "ResizeX",
  summary:
    "Resizes with a kernel given by name, keeping chroma where `cplace` says. `lsb_in` reads stacked 16 bits, and `lsb` writes them unless `lsb_out` is false.",
  params: {
    clip: videoClip(),
    target_width: int({ min: 1 }),
    target_height: int({ min: 1 }),
    src_left: optional(POSITION, 0),
    src_top: optional(POSITION, 0),
    src_width: optional(POSITION),
    src_height: optional(POSITION),
    kernel: optional(string(), "Spline36"),
    taps: optional(int(TAPS)),
    a1: optional(float()),
    a2: optional(float()),
    cplace,
    luma: optional(bool(), true),
    chroma: optional(bool(), true),
    lsb_in: optional(bool(), false),
    lsb: optional(bool(), false),
    mt: inert(bool(), FARM_THREADS),
    mt_params: inert(string(), FARM_THREADS),
    dither_params: refused(string(), ""),
    lsb_out: optional(bool()),
    desampling: refused(bool(), false),
    dither_mode: optional(int({ min: -1, max: 8 }), 6),
    resize8: optional(bool(), false),
  },
  create: (
    { clip, target_width: width, target_height: height, src_left, src_top, lsb, dither_mode, ...args },
    call,
  ) => {
    const { format } = clip.video;
    checkChromaGrid("target_width", width, format, "x");
    checkChromaGrid("target_height", height, format, "y");
    const output = args.lsb_out ?? lsb;
    if (format.family === "rgb" && (lsb || args.lsb_in || output))
      throw new Fault(`lsb options need a YUV or grey clip (got ${format.name})`);
    const dither = dither_mode < 0 ? "rounded" : dither_mode < 6 ? "ordered" : "diffused";
    const coding = new PlaneCoding(call, clip.video, { input: args.lsb_in, output, deep: lsb, dither });
    const impulse = kernelNamed("kernel", args.kernel, args);
    // Unlike in the core's resizers, 0 stands for the whole side and not for the rest of it.
    const side = (start: number, given: number | undefined, whole: number): number =>
      given === undefined || (given === 0 && !args.resize8) ? whole : given > 0 ? given : whole - start + given;
    const area = {
      width: side(src_left, args.src_width, coding.size.width),
      height: side(src_top, args.src_height, coding.size.height),
    };
    const part = ({ siting }: Extent, start: number, length: number, subsample: number): Extent => {
      return { start: start / 2 ** subsample, length: length / 2 ** subsample, siting };
    };
    const video = coding.write(
      { width, height },
      (plane) => {
        if (plane.chroma ? !args.chroma : plane.name === "Y" && !args.luma) return undefined;
        const whole = sheetOf(coding.read(plane), plane, args.cplace);
        const x = part(whole.x, src_left, area.width, plane.subsampleX);
        const y = part(whole.y, src_top, area.height, plane.subsampleY);
        return fitted({ ...whole, x, y }, sizeOn(plane, { width, height }), impulse).video;
      },
      { area },
    );
    return clip.withVideo(video);
  },
});
