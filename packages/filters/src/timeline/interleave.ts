import { defineFilter, videoClip } from "@framefarm/core";
import { Fault, repeated } from "@framefarm/script";
import { scaledRate } from "./scaled-rate.ts";

/** The length of tracks of these lengths, taken in turns: it ends with the last frame that any of them has. */
export function interleavedLength(lengths: readonly number[]): number {
  return lengths.reduce((most, length, turn) => Math.max(most, (length - 1) * lengths.length + turn + 1), 0);
}

export const interleave = defineFilter({
  name: "Interleave",
  summary: "Takes a frame from each clip in turn, with the first one's sound. A short clip repeats its last frame.",
  params: { clips: repeated(videoClip()) },
  create: ({ clips }) => {
    const [first] = clips;
    if (!first) throw new Fault("clips must not be empty");
    const videos = clips.map(({ video }) => video);
    const shapes = new Set(videos.map(({ width, height, format }) => `${width}x${height} ${format.name}`));
    if (shapes.size > 1) throw new Fault(`the clips differ in size or pixel type (${[...shapes].join(" and ")})`);
    const count = videos.length;
    if (count === 1) return first;
    const inTurn = (n: number) => videos[n % count] ?? first.video;
    return first.withVideo(
      first.video
        .with({
          frames: interleavedLength(videos.map(({ frames }) => frames)),
          fps: scaledRate(first.video.fps, count, 1),
          timingLost: videos.some(({ timing, timingLost }) => timing || timingLost),
          frame: (n) => inTurn(n).frame(Math.floor(n / count)),
          parity: (n) => inTurn(n).parity(Math.floor(n / count)),
        })
        .continuedBy({
          picture: (n) => inTurn(n).unclamped.picture(Math.floor(n / count)),
          parity: (n) => inTurn(n).unclamped.parity(Math.floor(n / count)),
        }),
    );
  },
});
