import { type Audio, Clip, clip, defineFilter, sampleAtFrame, type VideoClip } from "@framefarm/core";
import { Fault, int, optional } from "@framefarm/script";

/** How long AviSynth makes an endless loop. */
const ENDLESS = { frames: 10_000_000, seconds: 400_000 } as const;

/** In frames or in samples: `length` places from `first` on repeat up to place `until` of the result. */
interface Repeat {
  readonly first: number;
  readonly length: number;
  readonly until: number;
}

/** Where `place` of the result comes from, and how many places run on from there without a jump. */
function origin({ first, length, until }: Repeat, place: number): { source: number; run: number } {
  if (place < first) return { source: place, run: first - place };
  // A section shorter than one sample has no sound to repeat.
  if (place >= until || length === 0) return { source: first + length + place - until, run: Infinity };
  const offset = (place - first) % length;
  return { source: first + offset, run: Math.min(length - offset, until - place) };
}

function loopAudio(audio: Audio, repeat: Repeat, samples: number): Audio {
  const { channels } = audio;
  return audio.with({
    samples,
    fill: (into, start) => {
      for (let done = 0; done * channels < into.length; ) {
        const { source, run } = origin(repeat, start + done);
        audio.fill(into.subarray(done * channels, (done + run) * channels), source);
        done += run;
      }
    },
  });
}

function loopSoundAlone(audio: Audio, times: number): Audio {
  const samples = times < 0 ? ENDLESS.seconds * audio.rate + 1 : times * audio.samples;
  return loopAudio(audio, { first: 0, length: audio.samples, until: samples }, samples);
}

function loopSection({ video, audio }: VideoClip, times: number, start: number, end: number): Clip {
  const first = Math.max(0, Math.min(start, video.frames - 1));
  const length = Math.max(first, Math.min(end, video.frames - 1)) - first + 1;
  const endless = times < 0;
  const repeat = { first, length, until: endless ? ENDLESS.frames + 1 : first + times * length };
  const frames = endless ? ENDLESS.frames : video.frames + (times - 1) * length;
  const looped = video.remap(frames, (n) => origin(repeat, n).source);
  if (!audio) return new Clip(looped, undefined);
  const sampleAt = (n: number): number => sampleAtFrame(n, video.fps, audio.rate);
  const heard = { first: sampleAt(first), length: sampleAt(length), until: sampleAt(repeat.until) };
  return new Clip(looped, loopAudio(audio, heard, endless ? heard.until : audio.samples + (times - 1) * heard.length));
}

export const loop = defineFilter({
  name: "Loop",
  summary: "Plays the frames from start to end `times` times: 0 removes them, and -1 goes on for ten million frames.",
  params: { clip: clip(), times: optional(int(), -1), start: optional(int()), end: optional(int()) },
  create: ({ clip, times, start, end }) => {
    const { video, audio } = clip;
    if (!video) {
      if ((start ?? end) !== undefined) throw new Fault("start and end are frame numbers, and the clip has no video");
      return clip.withAudio(audio && loopSoundAlone(audio, times));
    }
    if (times === 1 || video.frames === 0) return clip;
    return loopSection(clip.withVideo(video), times, start ?? 0, end ?? Infinity);
  },
});
