import {
  type Audio,
  audioClip,
  clip,
  defineFilter,
  type Filter,
  type SampleBlock,
  usualChannelMask,
} from "@framefarm/core";
import { Fault, int, repeated } from "@framefarm/script";
import { as16BitOrFloat, changeSound } from "./sample-types.ts";

/** Some channels of a track, counted from 0. */
interface Pick {
  readonly audio: Audio;
  readonly channels: readonly number[];
}

/** The picked channels side by side, with the length and sample type of `lead`. */
function gathered(lead: Audio, picks: readonly Pick[]): Audio {
  const sources = picks.map(({ audio, channels }) => {
    if (audio.rate === lead.rate) return { audio: audio.convertedTo(lead.sampleType), channels };
    throw new Fault(`the clips must have one sample rate (got ${lead.rate} and ${audio.rate}); use ResampleAudio`);
  });
  const total = picks.reduce((sum, { channels }) => sum + channels.length, 0);
  const fill = (into: SampleBlock, start: number): void => {
    let target = 0;
    for (const { audio, channels } of sources) {
      const block = audio.read(start, into.length / total);
      for (const channel of channels) {
        for (let to = target++, from = channel; to < into.length; to += total, from += audio.channels)
          into[to] = block[from] ?? 0;
      }
    }
  };
  return lead.with({ channels: total, channelMask: usualChannelMask(total), fill });
}

const left = (audio: Audio): Pick => ({ audio, channels: [0] });
const right = (audio: Audio): Pick => ({ audio, channels: [Math.min(1, audio.channels - 1)] });
const all = (audio: Audio): Pick => ({ audio, channels: [...Array(audio.channels).keys()] });

function averaged(source: Audio): Audio {
  if (source.channels === 1) return source;
  const audio = as16BitOrFloat(source);
  const { channels } = audio;
  const floats = audio.sampleType === "float";
  // AviSynth rounds the reciprocal down to 16 bits.
  const share = floats ? Math.fround(1 / channels) : Math.floor(2 ** 16 / channels) / 2 ** 16;
  const fill = (into: SampleBlock, start: number): void => {
    const block = audio.read(start, into.length);
    for (let i = 0; i < into.length; i++) {
      let sum = 0;
      for (let channel = 0; channel < channels; channel++)
        sum = Math.fround(sum + (block[i * channels + channel] ?? 0));
      into[i] = floats ? sum * share : Math.floor(sum * share + 0.5);
    }
  };
  return audio.with({ channels: 1, fill });
}

export const channelFilters: readonly Filter[] = [
  defineFilter({
    name: "GetChannel",
    aliases: ["GetChannels"],
    summary: "Keeps the listed channels, counted from 1, in that order.",
    params: { clip: audioClip(), channels: repeated(int()) },
    create: ({ clip, channels }) => {
      const { audio } = clip;
      const missing = channels.find((channel) => channel < 1 || channel > audio.channels);
      if (missing !== undefined) throw new Fault(`channels must be from 1 to ${audio.channels} (got ${missing})`);
      return clip.withAudio(gathered(audio, [{ audio, channels: channels.map((channel) => channel - 1) }]));
    },
  }),
  defineFilter({
    name: "GetLeftChannel",
    summary: "Keeps the first channel.",
    params: { clip: audioClip() },
    create: ({ clip }) => clip.withAudio(gathered(clip.audio, [left(clip.audio)])),
  }),
  defineFilter({
    name: "GetRightChannel",
    summary: "Keeps the second channel, or the only one.",
    params: { clip: audioClip() },
    create: ({ clip }) => clip.withAudio(gathered(clip.audio, [right(clip.audio)])),
  }),
  defineFilter({
    name: "MergeChannels",
    summary: "All the channels of the clips, with the picture, length and sample type of the first.",
    params: { clips: repeated(audioClip()) },
    create: ({ clips }) => {
      const [first] = clips;
      if (!first) throw new Fault("clips must hold at least one clip");
      const picks = clips.map(({ audio }) => all(audio));
      return clips.length === 1 ? first : first.withAudio(gathered(first.audio, picks));
    },
  }),
  defineFilter({
    name: "MonoToStereo",
    summary: "The left channel of one clip and the right channel of the other.",
    params: { clip1: audioClip(), clip2: audioClip() },
    create: ({ clip1, clip2 }) => clip1.withAudio(gathered(clip1.audio, [left(clip1.audio), right(clip2.audio)])),
  }),
  defineFilter({
    name: "ConvertToMono",
    summary: "Averages the channels.",
    params: { clip: clip() },
    create: ({ clip }) => changeSound(clip, averaged),
  }),
];
