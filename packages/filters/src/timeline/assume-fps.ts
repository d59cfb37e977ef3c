import { Clip, clip, defineFilter, type Fraction, fraction, videoClip } from "@framefarm/core";
import { bool, int, optional } from "@framefarm/script";
import { floatRate, namedRate } from "./frame-rate.ts";

const name = "AssumeFPS";
const sync_audio = optional(bool(), false);

/** With `syncAudio` the sample rate changes too, so the sound keeps up with the picture and changes pitch. */
function assumeRate({ video, audio }: Clip, fps: Fraction, syncAudio: boolean): Clip {
  if (!video) return new Clip(video, audio);
  const speedUp = (fps.num * video.fps.den) / (fps.den * video.fps.num);
  return new Clip(
    video.with({ fps, timing: undefined }).continuedFrom(video),
    audio && syncAudio ? audio.with({ rate: Math.round(audio.rate * speedUp) }) : audio,
  );
}

export const assumeFps = [
  defineFilter({
    name,
    summary: "Changes the frame rate without changing the frames.",
    params: { clip: clip(), numerator: int({ min: 1 }), denominator: optional(int({ min: 1 }), 1), sync_audio },
    create: (args) => assumeRate(args.clip, fraction(args.numerator, args.denominator), args.sync_audio),
  }),
  defineFilter({
    name,
    summary: "The same, with the rate as a float.",
    params: { clip: clip(), fps: floatRate(), sync_audio },
    create: (args) => assumeRate(args.clip, args.fps, args.sync_audio),
  }),
  defineFilter({
    name,
    summary: "The same, with a named rate.",
    params: { clip: clip(), preset: namedRate(), sync_audio },
    create: (args) => assumeRate(args.clip, args.preset, args.sync_audio),
  }),
  defineFilter({
    name,
    summary: "The same, with the rate of another clip.",
    params: { clip: clip(), model: videoClip(), sync_audio },
    create: (args) => assumeRate(args.clip, args.model.video.fps, args.sync_audio),
  }),
];
