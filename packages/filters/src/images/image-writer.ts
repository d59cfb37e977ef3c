import { posix } from "node:path";
import { defineFilter, type Filter, operation, RunTimeFilter, sideFilePath, videoClip } from "@framefarm/core";
import { bool, choice, int, optional, string } from "@framefarm/script";
import { withInfo } from "./captions.ts";
import { IMAGE_TYPES, imageEncoding } from "./image-types.ts";
import { NamePattern } from "./name-pattern.ts";

/** As in AviSynth, the name's extension decides, unless EBMP is asked for; and EBMP is the default BMP. */
function typeOf(name: string, asked: string | undefined): string {
  const extension = posix.extname(name).slice(1).toLowerCase();
  if (asked === "ebmp" || (asked === undefined && extension === "bmp")) return "ebmp";
  return IMAGE_TYPES.includes(extension) ? extension : (asked ?? "ebmp");
}

export const imageWriter: Filter = defineFilter({
  name: "ImageWriter",
  summary:
    "Saves each frame from `start` to `end` that is used, once. An `end` of 0 is the last, and one below counts frames.",
  params: {
    clip: videoClip(),
    file: optional(string(), ""),
    start: optional(int(), 0),
    end: optional(int(), 0),
    type: optional(choice(IMAGE_TYPES)),
    info: optional(bool(), false),
  },
  create: ({ clip, file, start, end, type, info }, call) => {
    const { video } = clip;
    const { files, runTime } = call.host;
    const pattern = new NamePattern(file.includes("%") ? file : `${file}%06d.%s`, type ?? "ebmp");
    const first = Math.max(start, 0);
    const last = Math.min(video.frames - 1, Math.max(first, end > 0 ? end : end < 0 ? first - end - 1 : Infinity));
    const { folder } = call;
    const pathOf = (n: number): string => sideFilePath(files, pattern.nameOf(n), folder);
    const encoding = imageEncoding(typeOf(pathOf(first), type), video);
    const encode = operation("encodeImage", () => encoding);
    // One that a run-time script makes anew for each frame would pile these up.
    if (!runTime.activity) {
      runTime.fileSeries.push(function* () {
        for (let n = first; n <= (pattern.numbered ? last : first); n++) yield pathOf(n);
      });
    }

    const filter = new RunTimeFilter("ImageWriter", call);
    const inRange = (n: number): boolean => n >= first && n <= last;
    const written = filter.video(video, (n) => {
      const frame = video.frame(n);
      if (inRange(n)) filter.writePicture(n, pathOf(n), frame.picture, encode);
      return frame;
    });
    const report = (n: number): string =>
      inRange(n) ? `Frame ${n} written to: ${pattern.nameOf(n)}` : `ImageWriter: frame ${n} not in range`;
    return clip.withVideo(info ? withInfo(written, report, call) : written);
  },
});
