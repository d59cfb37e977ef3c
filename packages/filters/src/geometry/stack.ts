import { type Clip, defineFilter, type Filter, type Video, type VideoClip, videoClip } from "@framefarm/core";
import { Fault, repeated } from "@framefarm/script";
import { type Canvas, gapGray, onCanvas, type Tile } from "./canvas.ts";

type Side = "width" | "height";

function checkAlike(first: Video, others: readonly VideoClip[], sides: readonly Side[]): void {
  for (const [i, { video }] of others.entries()) {
    const mismatch = (what: string, wanted: string | number, got: string | number): Fault =>
      new Fault(`clip ${i + 2} must have the ${what} of the first, ${wanted} (got ${got})`);
    if (video.format !== first.format) throw mismatch("pixel type", first.format.name, video.format.name);
    if (video.frames === 0 && first.frames > 0) throw new Fault(`clip ${i + 2} has no frames`);
    if (video.frames > 0 && first.frames === 0) throw new Fault("clip 1 has no frames");
    for (const side of sides) if (video[side] !== first[side]) throw mismatch(side, first[side], video[side]);
  }
}

/** The first clip lies at the origin. The result is as long as the longest; the others repeat their last frames. */
function together(clip: VideoClip, canvas: Canvas, others: readonly Tile[]): Clip {
  const { video } = clip;
  const frames = others.reduce((most, other) => Math.max(most, other.video.frames), video.frames);
  const extended = video.with({
    frames,
    parity: (n) => video.parity(n),
    ...(video.timing && { timing: { startOf: (n: number) => video.startOf(n) } }),
  });
  return clip.withVideo(onCanvas(canvas, [{ video: extended, left: 0, top: 0 }, ...others]));
}

function stack(name: string, order: string, grows: Side, shared: Side): Filter {
  return defineFilter({
    name,
    summary: `Joins clips of one ${shared} and pixel type from ${order}, with the first one's rate and sound.`,
    params: { clip: videoClip(), clips: repeated(videoClip()) },
    create: ({ clip, clips }) => {
      checkAlike(clip.video, clips, [shared]);
      const canvas = { width: clip.video.width, height: clip.video.height };
      const tiles = clips.map(({ video }) => {
        const corner = grows === "width" ? { left: canvas.width, top: 0 } : { left: 0, top: canvas.height };
        canvas[grows] += video[grows];
        return { video, ...corner };
      });
      return together(clip, canvas, tiles);
    },
  });
}

export const stackHorizontal = stack("StackHorizontal", "left to right", "width", "height");
export const stackVertical = stack("StackVertical", "top to bottom", "height", "width");

export const showFiveVersions = defineFilter({
  name: "ShowFiveVersions",
  summary: "Shows clips 1, 3 and 5 in a row, and 2 and 4 centred below them.",
  params: { clip1: videoClip(), clip2: videoClip(), clip3: videoClip(), clip4: videoClip(), clip5: videoClip() },
  create: ({ clip1, clip2, clip3, clip4, clip5 }) => {
    const others = [clip2, clip3, clip4, clip5];
    checkAlike(clip1.video, others, ["width", "height"]);
    const { width, height, format } = clip1.video;
    const tiles = others.map(({ video }, i) => ({ video, left: ((i + 1) * width) >> 1, top: i % 2 ? 0 : height }));
    const canvas: Canvas = { width: 3 * width, height: 2 * height, background: (plane) => gapGray(format, plane) };
    return together(clip1, canvas, tiles);
  },
});
