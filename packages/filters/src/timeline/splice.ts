import { type Audio, Clip, clip, defineFilter, type Filter, Video } from "@framefarm/core";
import { Fault, repeated } from "@framefarm/script";
import { find, head, join, leaf, type Rope } from "./rope.ts";

/** What spliced tracks consist of, so that splicing them again does not nest. An undefined piece is silence. */
const pictureRopes = new WeakMap<Video, Rope<Video>>();
const soundRopes = new WeakMap<Audio, Rope<Audio | undefined>>();
const durations = new WeakMap<Rope<Video>, number>();

/** In seconds. Splices share most of their nodes, so each is summed once. */
function durationOf(rope: Rope<Video>): number {
  const known = durations.get(rope);
  if (known !== undefined) return known;
  const duration = "piece" in rope ? rope.piece.startOf(rope.length) : durationOf(rope.left) + durationOf(rope.right);
  durations.set(rope, duration);
  return duration;
}

function startIn(rope: Rope<Video>, n: number): number {
  if (n === rope.length) return durationOf(rope);
  if ("piece" in rope) return rope.piece.startOf(n);
  const { left, right } = rope;
  return n < left.length ? startIn(left, n) : durationOf(left) + startIn(right, n - left.length);
}

function mustMatch(what: string, a: string | number, b: string | number): void {
  if (a !== b) throw new Fault(`the clips differ in ${what} (${a} and ${b})`);
}

function spliceVideo(a: Video, b: Video): Video {
  mustMatch("size", `${a.width}x${a.height}`, `${b.width}x${b.height}`);
  mustMatch("pixel type", a.format.name, b.format.name);
  if (Math.abs(a.fps.num / a.fps.den - b.fps.num / b.fps.den) > 1e-6) {
    mustMatch("frame rate", `${a.fps.num}/${a.fps.den}`, `${b.fps.num}/${b.fps.den}`);
  }
  const rope = join(pictureRopes.get(a) ?? leaf(a, a.frames), pictureRopes.get(b) ?? leaf(b, b.frames));
  const { format, width, height, fps, fieldBased } = a;
  const video = new Video({
    format,
    width,
    height,
    fps,
    fieldBased,
    frames: rope.length,
    timing: a.timing || b.timing ? { startOf: (n) => startIn(rope, n) } : undefined,
    timingLost: a.timingLost || b.timingLost,
    frame: (n) => {
      const { piece, offset } = find(rope, n);
      return piece.frame(offset);
    },
    parity: (n) => {
      const { piece, offset } = find(rope, n);
      return piece.parity(offset);
    },
    beyond: {
      picture: (n) => {
        const { piece, offset } = find(rope, n);
        return piece.unclamped.picture(offset);
      },
      parity: (n) => {
        const { piece, offset } = find(rope, n);
        return piece.unclamped.parity(offset);
      },
    },
  });
  pictureRopes.set(video, rope);
  return video;
}

/** The sound of `b` starts at sample `at`: that of `a` is cut, or padded with silence, to get there. */
function spliceAudio(a: Audio, b: Audio, at: number): Audio {
  mustMatch("sample rate", a.rate, b.rate);
  mustMatch("channel count", a.channels, b.channels);
  if (a.sampleType !== b.sampleType) return spliceAudio(a.toFloat(), b.toFloat(), at);
  const first = head(soundRopes.get(a) ?? leaf(a, a.samples), at);
  const rope = join(join(first, leaf(undefined, at - first.length)), soundRopes.get(b) ?? leaf(b, b.samples));
  const { channels } = a;
  const audio = a.with({
    samples: rope.length,
    fill: (into, start) => {
      for (let done = 0; done * channels < into.length; ) {
        const { piece, offset, remaining } = find(rope, start + done);
        piece?.fill(into.subarray(done * channels, (done + remaining) * channels), offset);
        done += remaining;
      }
    },
  });
  soundRopes.set(audio, rope);
  return audio;
}

export function splice(a: Clip, b: Clip, aligned: boolean): Clip {
  for (const track of ["video", "audio"] as const) {
    if (!a[track] !== !b[track]) throw new Fault(`only the ${a[track] ? "first" : "second"} clip has ${track}`);
  }
  const video = a.video && b.video && spliceVideo(a.video, b.video);
  if (!a.audio || !b.audio) return new Clip(video, undefined);
  const at = aligned && a.video?.frames ? a.video.sampleAt(a.video.frames, a.audio.rate) : a.audio.samples;
  return new Clip(video, spliceAudio(a.audio, b.audio, at));
}

function spliceFilter(name: string, summary: string, aligned: boolean): Filter {
  return defineFilter({
    name,
    summary,
    params: { first: clip(), others: repeated(clip()) },
    create: ({ first, others }) => others.reduce((joined, next) => splice(joined, next, aligned), first),
  });
}

export const alignedSplice = spliceFilter(
  "AlignedSplice",
  "Joins clips, each one's sound starting with its picture; the `++` operator.",
  true,
);
export const unalignedSplice = spliceFilter(
  "UnalignedSplice",
  "Joins the clips' pictures, and their sounds; the `+` operator.",
  false,
);
