import { type Audio, clip, type Filter } from "@framefarm/core";
import { defineFunction, int, optional, type Value } from "@framefarm/script";

/** `absent` is what AviSynth gives for a clip without sound. */
function ofAudio(name: string, summary: string, absent: Value, read: (audio: Audio) => Value): Filter {
  return defineFunction({
    name,
    summary,
    params: { clip: clip() },
    run: ({ clip }) => (clip.audio ? read(clip.audio) : absent),
  });
}

function ofLength(name: string, summary: string, part: (samples: bigint, divisor: bigint) => bigint): Filter {
  return defineFunction({
    name,
    summary,
    params: { clip: clip(), divisor: optional(int({ min: 1 }), 1_000_000_000) },
    run: ({ clip, divisor }) => part(BigInt(clip.audio?.samples ?? 0), BigInt(divisor)),
  });
}

const SAMPLE_BITS = { "8bit": 8n, "16bit": 16n, "24bit": 24n, "32bit": 32n, float: 32n } as const;

export const audioProperties: readonly Filter[] = [
  ofAudio("HasAudio", "Whether the clip has sound.", false, () => true),
  ofAudio("AudioRate", "Samples per second.", 0n, ({ rate }) => BigInt(rate)),
  ofAudio("AudioChannels", "The number of channels.", 0n, ({ channels }) => BigInt(channels)),
  ofAudio("AudioLength", "The number of samples.", 0n, ({ samples }) => BigInt(samples)),
  ofAudio("AudioLengthF", "The number of samples, as a float.", 0, ({ samples }) => samples),
  ofAudio("AudioLengthS", "The number of samples, as a string.", "0", ({ samples }) => String(samples)),
  ofLength("AudioLengthHi", "The number of samples over the divisor, rounded down.", (samples, by) => samples / by),
  ofLength("AudioLengthLo", "The remainder of that division.", (samples, by) => samples % by),
  ofAudio("AudioDuration", "The length of the sound in seconds.", NaN, ({ samples, rate }) => samples / rate),
  ofAudio("AudioBits", "The bits of one sample.", 0n, ({ sampleType }) => SAMPLE_BITS[sampleType]),
  ofAudio("IsAudioFloat", "Whether the samples are floats.", false, ({ sampleType }) => sampleType === "float"),
  ofAudio("IsAudioInt", "Whether the samples are integers.", false, ({ sampleType }) => sampleType !== "float"),
  ofAudio(
    "IsChannelMaskKnown",
    "Whether the channels' speakers are known.",
    false,
    (audio) => audio.channelMask !== undefined,
  ),
  ofAudio("GetChannelMask", "The speakers as bits, or 0.", 0n, ({ channelMask = 0 }) => BigInt(channelMask | 0)),
];
