import { defineFilter, type PixelFormat, requirePixelFormat, type Video, videoClip } from "@framefarm/core";
import { Fault, optional, type Param, refine, repeated, string } from "@framefarm/script";
import { assemble, hasPlane, neutralLevel, type PlaneSource, planeNames, planeOf } from "./assemble.ts";
import { wholePlanes } from "./plane-windows.ts";
import { formatOf } from "./target-format.ts";

function letters(): Param<string> {
  return refine(string(), (text) => {
    if (/^[YUVRGBA]{0,4}$/i.test(text)) return text.toUpperCase();
    throw new Fault(`must be up to four of the letters Y, U, V, R, G, B and A (got "${text}")`);
  });
}

/** Greyscale clips make planar RGB or 4:4:4, as the letters say. */
function formatOfLetters(planes: string, bits: number): PixelFormat {
  return formatOf(/[YUV]/.test(planes) ? "yuv" : "rgb", bits, { alpha: planes.length === 4 });
}

function checkLetters(planes: string, sourcePlanes: string, clips: number, format: PixelFormat): void {
  if (planes.length < clips) throw new Fault(`planes needs a letter for each of the ${clips} clips (got "${planes}")`);
  if (planes.length > format.planes.length || [...planes].some((name) => !hasPlane(format, name))) {
    throw new Fault(`planes must be among ${planeNames(format).join("")} for ${format.name} (got "${planes}")`);
  }
  if (sourcePlanes && sourcePlanes.length !== planes.length) {
    throw new Fault(`source_planes must have ${planes.length} letters, as planes does (got "${sourcePlanes}")`);
  }
}

/** Plane `index` of `video`, if it can take the same place in `target`. */
function keptPlane(video: Video, target: Video, index: number): PlaneSource | undefined {
  const [has, needs] = [video, target].map((track) => wholePlanes(track)[index]);
  if (!has || has.width !== needs?.width || has.height !== needs.height) return undefined;
  return { video, index, width: has.width, height: has.height, param: "clip 1" };
}

export const combinePlanes = defineFilter({
  name: "CombinePlanes",
  summary:
    "Fills each of `planes` from one of `source_planes`, taking the clips in turn and then the last. Other planes are the first clip's if they fit, or neutral.",
  params: {
    clip: videoClip(),
    others: repeated(videoClip(), 0),
    planes: optional(letters(), ""),
    source_planes: optional(letters(), ""),
    pixel_type: optional(refine(string(), (name) => (name === "" ? undefined : requirePixelFormat(name)))),
    sample_clip: optional(videoClip()),
  },
  create: ({ clip, others, planes, source_planes, pixel_type, sample_clip }) => {
    const videos = [clip, ...others].map(({ video }) => video);
    const allGrey = videos.every(({ format }) => format.family === "gray");
    const { video: model } = sample_clip ?? clip;
    const implied =
      allGrey && !sample_clip && !source_planes ? formatOfLetters(planes, model.format.bits) : model.format;
    const format = pixel_type ?? implied;
    if (format.packed) throw new Fault(`the result must be planar (got ${format.name}); give a planar pixel_type`);
    checkLetters(planes, source_planes, videos.length, format);

    const chosen = new Map(
      [...planes].map((name, i) => {
        const turn = Math.min(i, videos.length - 1);
        const video = videos[turn] ?? clip.video;
        const usual = video.format.family === "rgb" ? "RGBA" : allGrey ? "YYYY" : "YUVA";
        return [name, planeOf(`clip ${turn + 1}`, video, (source_planes || usual).charAt(i))];
      }),
    );
    const { width, height, frames, fps, fieldBased } = model;
    const shape = { format, width, height, frames, fps, fieldBased };
    const target = clip.video.with(shape);
    return clip.withVideo(
      assemble(
        clip.video,
        shape,
        (plane, i) => chosen.get(plane.name) ?? keptPlane(clip.video, target, i) ?? neutralLevel(format, plane),
      ),
    );
  },
});
