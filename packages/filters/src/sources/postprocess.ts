import { defineFilter, type Frame, operation, Picture, type Video, videoClip } from "@framefarm/core";
import { addon } from "@framefarm/native";
import { Fault, optional, type Param, refine, string } from "@framefarm/script";

/** The temporal denoiser starts this many frames back, so that no frame depends on where its chunk began. */
const DENOISER_FRAMES = 8;

const uses = (filters: string, names: RegExp): boolean =>
  filters.split(/[,/]/).some((filter) => names.test(filter.split(/[:|]/)[0] ?? ""));

/** A list of libpostproc's filters; empty for none. */
export function postprocessing(): Param<string> {
  return refine(string(), (filters) => {
    if (filters === "") return filters;
    const problem = addon().postprocessingProblem(filters);
    if (problem) throw new Fault(problem);
    if (uses(filters, /^(al|autolevels)$/))
      throw new Fault("cannot use autolevels, whose result depends on the CPU and on all earlier frames");
    return filters;
  });
}

/** Whether the strength of some filter follows a quantizer that the list does not give. */
export function wantsQuantizers(filters: string): boolean {
  const adaptive = /^([hv][ba1]|(x1)?[hv]a?deblock|dr|dering|de|default|fa|fast|ac)$/;
  return uses(filters, adaptive) && !uses(filters, /^(fq|forcequant)$/);
}

export function postprocessed(video: Video, filters: string): Video {
  if (filters === "") return video;
  const { family, bits, subsampleX, subsampleY, name } = video.format;
  if (family === "rgb" || bits !== 8) throw new Fault(`pp needs 8-bit YUV or Y8 (got ${name})`);
  const postprocess = operation("postprocess", () => ({ filters, subsampleX, subsampleY }));
  const reach = uses(filters, /^(tn|tmpnoise)$/) ? DENOISER_FRAMES : 0;
  const frame = (n: number): Frame => {
    const first = Math.max(0, n - reach);
    const inputs = Array.from({ length: n - first + 1 }, (_, i) => video.frame(first + i).picture);
    return { picture: new Picture(postprocess, inputs), props: video.frame(n).props };
  };
  return video.with({ frame });
}

export const ffPP = defineFilter({
  name: "FFPP",
  summary: "Deblocks, deinterlaces or denoises with libpostproc. `tn` looks eight frames back; `al` is refused.",
  params: { clip: videoClip(), pp: optional(postprocessing(), "") },
  create: ({ clip, pp }) => clip.withVideo(postprocessed(clip.video, pp)),
});
