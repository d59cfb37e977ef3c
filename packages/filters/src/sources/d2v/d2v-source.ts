import { posix } from "node:path";
import { Clip, checkChromaGrid, defineFilter, type FilterCall, requirePixelFormat, type Video } from "@framefarm/core";
import {
  type ArgumentsOf,
  bool,
  Fault,
  filePath,
  inert,
  int,
  named,
  optional,
  refine,
  refused,
  string,
} from "@framefarm/script";
import { cropOperation } from "../../geometry/crop.ts";
import { overlayText } from "../../text/overlay-text.ts";
import { fromFields } from "../pulldown.ts";
import { filterLuminance, to422, to444, toRgb } from "./conversion.ts";
import { frameProps, frameText, sampleAspect, withHints } from "./frame-facts.ts";
import { Playback } from "./playback.ts";
import { type Project, parseProject } from "./project.ts";
import { openStream } from "./stream.ts";

const Info = { overlay: 1, debugger: 2, hints: 3 } as const;

const d2v = named(filePath());
const idct = inert(int({ min: -1, max: 7 }), "FFmpeg's IDCT is always used; like all of these, it meets IEEE 1180");
const showQ = optional(bool(), false);
const output = {
  info: optional(int({ min: 0, max: 3 }), 0),
  upConv: optional(int({ min: 0, max: 2 }), 0),
  i420: inert(bool(), "I420 and YV12 differ only in how their planes lie in memory"),
  iCC: optional(bool()),
};

interface Request extends ArgumentsOf<typeof output> {
  readonly d2v: string;
  readonly showQ: boolean;
  /** DGDecode gives YUY2 and RGB24 where D2VSource gives YV16 and YV24. */
  readonly packed: boolean;
  readonly nocrop: boolean;
  /** -1 for the project's field operation. */
  readonly rff: number;
}

function openProject(request: Request, call: FilterCall): { project: Project; video: Video } {
  const { info, upConv, iCC, packed, rff } = request;
  const source = call.host.files.readText(request.d2v, call.folder);
  const project = parseProject(source);
  const stream = openStream(project, posix.dirname(source.path), request.showQ, call);
  const playback = new Playback(project, rff < 0 ? project.fieldOperation : rff, stream.orphans);

  // Before the pulldown, so that each field's chroma is interpolated as its own picture was coded.
  let video = upConv > 0 ? to422(stream.video, (n) => iCC ?? !playback.picture(n).progressive) : stream.video;
  video = fromFields(video.with({ fps: playback.fps, timing: undefined }), playback.shown, playback.topFieldFirst);
  video = filterLuminance(video, project.luminance);
  if (upConv === 2) video = to444(video);
  if (packed && upConv === 2) video = toRgb(video, (n) => playback.pictureAt(n).gop.matrix, project.expandsRange);
  if (packed && video.format.name === "YV16") video = video.with({ format: requirePixelFormat("YUY2") });
  if (info === Info.hints) video = withHints(video, playback);
  const bare = request.nocrop ? unclipped(video, playback) : clipped(video, project);
  video = bare.with({
    frame: (n) => ({ picture: bare.frame(n).picture, props: frameProps(playback, stream, bare.format, n) }),
  });

  if (info === Info.overlay) video = overlayText(video, (n) => frameText(playback, stream, n), call);
  if (info === Info.debugger) {
    const first = frameText(playback, stream, 0).replaceAll("\n", "; ");
    call.host.warn(`info=2 describes the first frame only; the others have it in their properties. ${first}`);
  }
  return { project, video };
}

function clipped(video: Video, project: Project): Video {
  const { left, right, top, bottom } = project.clipping;
  const width = video.width - left - right;
  const height = Math.min(video.height, project.height) - top - bottom;
  if (width === video.width && height === video.height) return video;
  if (width < 1 || height < 1) throw new Fault(`the Clipping of "${project.name}" leaves nothing of the picture`);
  for (const side of [left, right]) checkChromaGrid(`Clipping in "${project.name}"`, side, video.format, "x");
  for (const side of [top, bottom]) checkChromaGrid(`Clipping in "${project.name}"`, side, video.format, "y");
  return video.through(cropOperation(video.format, { left, top, width, height }), { width, height });
}

/** The plugin gives whole macroblocks, in pairs of rows if the sequence is interlaced. FFmpeg hides the padding. */
function unclipped(video: Video, playback: Playback): Video {
  const { width, height } = video;
  const rows = playback.project.mpeg1 || playback.picture(0).progressiveSequence ? 16 : 32;
  if (width % 16 === 0 && height % rows === 0) return video;
  throw new Fault(`nocrop is not supported for ${width}x${height}, which ends within a macroblock; leave it out`);
}

export const d2vSource = defineFilter({
  name: "D2VSource",
  summary:
    "Opens the MPEG-1 or MPEG-2 video of a DGIndex project, and sets FFSAR, FFSAR_NUM and FFSAR_DEN. `upConv` gives YV16 or YV24.",
  params: { d2v, idct, showQ, ...output, nocrop: optional(bool(), false), rff: optional(int({ min: -1, max: 2 }), -1) },
  create: (args, call) => {
    const { project, video } = openProject({ ...args, packed: false }, call);
    const { num, den } = sampleAspect(project);
    call.scope.set("ffsar_num", BigInt(num));
    call.scope.set("ffsar_den", BigInt(den));
    call.scope.set("ffsar", num / den);
    return new Clip(video, undefined);
  },
});

const postprocessing = "it only tunes the post-processing that `cpu` and `cpu2` would turn on";

export const mpeg2Source = defineFilter({
  name: "MPEG2Source",
  aliases: ["DGDecode_MPEG2Source"],
  summary: "Opens a DGIndex project as DGDecode does: 4:2:2 comes as YUY2, and `upConv` gives YUY2 or RGB24.",
  // The order is the plugin's; its manual has another.
  params: {
    d2v,
    cpu: refused(int(), 0),
    idct,
    iPP: inert(bool(), postprocessing),
    moderate_h: inert(int(), postprocessing),
    moderate_v: inert(int(), postprocessing),
    showQ,
    fastMC: refused(bool(), false),
    cpu2: refused(
      refine(string(), (switches) => switches.toLowerCase()),
      "",
      "oooooo",
    ),
    ...output,
  },
  create: (args, call) =>
    new Clip(openProject({ ...args, packed: true, nocrop: false, rff: -1 }, call).video, undefined),
});
