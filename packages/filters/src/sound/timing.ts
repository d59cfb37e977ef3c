import {
  AUDIO_LIMITS,
  type AudioClip,
  audioClip,
  Clip,
  clip,
  defineFilter,
  type Filter,
  frameAtSample,
  type Video,
} from "@framefarm/core";
import { bool, Fault, float, inert, int, named } from "@framefarm/script";
import { changeSound } from "./sample-types.ts";

/** AviSynth's rounding, which brings most negative times one sample nearer to 0. */
export const samplesIn = (seconds: number, rate: number): number => Math.trunc(seconds * rate + 0.5);

/** The frame in which a sample falls. It may lie beyond the last. */
export function frameHolding(video: Video, sample: number, rate: number): number {
  if (!video.timing) return frameAtSample(sample, video.fps, rate);
  const beyond = sample - video.sampleAt(video.frames, rate);
  if (beyond >= 0) return video.frames + frameAtSample(beyond, video.fps, rate);
  let [low, high] = [0, video.frames];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (video.sampleAt(middle, rate) <= sample) low = middle;
    else high = middle;
  }
  return low;
}

/** Without `endTime`, the rest of both tracks is kept. */
function trimmed({ video, audio }: AudioClip, startTime: number, endTime?: number): Clip {
  const { rate, samples } = audio;
  const from = Math.max(0, Math.min(samplesIn(startTime, rate), samples));
  const to = endTime === undefined ? samples : Math.max(from, Math.min(samplesIn(endTime, rate), samples));
  const sound = audio.slice(from, to - from);
  if (!video) return new Clip(undefined, sound);

  const first = frameHolding(video, from, rate);
  const covering = (): number => {
    if (to === from) return 0;
    if (video.timing) return frameHolding(video, to - 1, rate) + 1 - first;
    return frameAtSample(to - from + video.sampleAt(1, rate) - 1, video.fps, rate);
  };
  const frames = endTime === undefined ? Math.max(0, video.frames - first) : covering();
  const within = first + frames <= video.frames;
  return new Clip(within ? video.slice(first, frames) : video.remap(frames, (n) => first + n), sound);
}

const start = { clip: audioClip(), start_time: float() };
const options = { cache: inert(bool(), "frames are kept exactly as long as they are needed") };

export const timingFilters: readonly Filter[] = [
  defineFilter({
    name: "AudioTrim",
    summary:
      "Keeps the sound between two times in seconds, and its frames. An end of 0 means the clip's, and a negative one is a length.",
    params: { ...start, end_time: float(), ...options },
    create: ({ clip, start_time, end_time }) =>
      trimmed(clip, start_time, end_time === 0 ? undefined : end_time < 0 ? start_time - end_time : end_time),
  }),
  defineFilter({
    name: "AudioTrim",
    summary: "Keeps `length` seconds, which may be none.",
    params: { ...start, length: named(float({ min: 0 })), ...options },
    create: ({ clip, start_time, length }) => trimmed(clip, start_time, start_time + length),
  }),
  defineFilter({
    name: "AudioTrim",
    summary: "Keeps the sound up to `end`, where 0 means the time 0.",
    params: { ...start, end: named(float()), ...options },
    create: ({ clip, start_time, end }) => {
      if (end < start_time) throw new Fault(`end must not be before the start, ${start_time} (got ${end})`);
      return trimmed(clip, start_time, end);
    },
  }),
  defineFilter({
    name: "DelayAudio",
    summary: "Puts silence before the sound or, for a negative time, cuts its start.",
    params: { clip: clip(), seconds: float() },
    create: ({ clip, seconds }) =>
      changeSound(clip, (audio) => {
        const delay = samplesIn(seconds, audio.rate);
        return audio.slice(-delay, Math.max(0, audio.samples + delay));
      }),
  }),
  defineFilter({
    name: "AssumeSampleRate",
    summary: "Plays the same samples at another rate.",
    params: { clip: clip(), samplerate: int({ min: 1, max: AUDIO_LIMITS.rate }) },
    create: ({ clip, samplerate }) => changeSound(clip, (audio) => audio.with({ rate: samplerate })),
  }),
  defineFilter({
    name: "EnsureVBRMP3Sync",
    summary: "Returns the clip: sources give the same samples in any order of reading.",
    params: { clip: clip() },
    create: ({ clip }) => clip,
  }),
];
