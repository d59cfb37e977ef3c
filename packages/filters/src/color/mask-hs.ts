import { defineFilter, operation, requirePixelFormat, videoClip, withIntProps } from "@framefarm/core";
import { bool, Fault, float, inert, optional } from "@framefarm/script";
import { chromaSector, type SectorArguments, sectorParams } from "./chroma-sector.ts";
import { sampleRange, studioLevel } from "./sample-range.ts";

/** The manual writes the hues from 350 round to 10 as startHue=370, endHue=350. */
function withinOneTurn(sector: SectorArguments): SectorArguments {
  const { startHue, endHue } = sector;
  if (startHue < 360) return sector;
  if (startHue > 360 && endHue < 360 && startHue - 360 < endHue) {
    return { ...sector, startHue: endHue, endHue: startHue - 360 };
  }
  throw new Fault(`startHue must be at least 0 and less than 360 (got ${startHue}); to cross 0, put endHue below it`);
}

export const maskHS = defineFilter({
  name: "MaskHS",
  summary: "A greyscale mask, of the chroma's size, that is white where hue and saturation lie in the given ranges.",
  params: {
    clip: videoClip({ family: "yuv" }),
    ...sectorParams,
    startHue: optional(float({ min: 0 }), 0),
    coring: optional(bool(), false),
    realcalc: inert(bool(), "no table is used, and the mask is the same either way"),
  },
  create: (args) => {
    const { video } = args.clip;
    const { format, width, height } = video;
    const neutral = studioLevel(format, true, 128);
    const sector = chromaSector(withinOneTurn(args), 0, studioLevel(format, false, 1));
    const { low, high } = sampleRange(format, false, args.coring);
    const mask = video.through(
      operation("maskChroma", () => ({ neutral, sector, inside: high, outside: low })),
      {
        format: requirePixelFormat(`Y${format.bits}`),
        width: width >> format.subsampleX,
        height: height >> format.subsampleY,
      },
    );
    return args.clip.withVideo(mask.mapProps((props) => withIntProps(props, { _ChromaLocation: undefined })));
  },
});
