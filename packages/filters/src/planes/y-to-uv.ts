import { defineFilter, type PixelFormat, type Video, videoClip } from "@framefarm/core";
import { Fault, optional } from "@framefarm/script";
import { assemble, planeOf } from "./assemble.ts";
import { formatOf } from "./target-format.ts";

/** Of 256: halfway from black to white in limited range. */
const GREY = 126;

function formatBetween(chroma: Video, luma: Video, alpha: boolean): PixelFormat {
  const [subsampleX, subsampleY] = [Math.log2(luma.width / chroma.width), Math.log2(luma.height / chroma.height)];
  if (![subsampleX, subsampleY].every((shift) => [0, 1, 2].includes(shift))) {
    const sizes = `${luma.width}x${luma.height} and ${chroma.width}x${chroma.height}`;
    throw new Fault(`clipY must be 1, 2 or 4 times as wide and as high as clipU (got ${sizes})`);
  }
  return formatOf("yuv", chroma.format.bits, { subsampleX, subsampleY, alpha });
}

export const yToUv = defineFilter({
  name: "YToUV",
  summary: "Makes a YUV clip whose planes are the luma of the clips. Without `clipY` the luma is mid-grey.",
  params: { clipU: videoClip(), clipV: videoClip(), clipY: optional(videoClip()), clipA: optional(videoClip()) },
  create: ({ clipU, clipV, clipY, clipA }) => {
    const { video } = clipU;
    const { bits, family, alpha, packed, name } = video.format;
    const U = planeOf("clipU", video, "Y");
    const V = planeOf("clipV", clipV.video, "Y");
    const Y = clipY ? planeOf("clipY", clipY.video, "Y") : GREY * (bits === 32 ? 1 / 256 : 2 ** (bits - 8));
    if ([clipV, clipY].some((other) => other && other.video.format.packed !== packed)) {
      throw new Fault("clipU, clipV and clipY must all be YUY2 if one is");
    }
    if (clipA && !clipY) throw new Fault("clipA needs clipY");
    if (clipA && family !== "gray" && !alpha)
      throw new Fault(`clipU must be greyscale or YUVA to take clipA (got ${name})`);

    const own = family === "gray" ? formatOf("yuv", bits) : video.format;
    const format = clipY && !packed ? formatBetween(video, clipY.video, clipA !== undefined) : own;
    const A = clipA ? planeOf("clipA", clipA.video, clipA.video.format.alpha ? "A" : "Y") : format.peak;
    const shape = { format, width: video.width << format.subsampleX, height: video.height << format.subsampleY };
    return clipU.withVideo(assemble(video, shape, (_, i) => [Y, U, V][i] ?? A));
  },
});
