import type { AudioEncoding } from "@framefarm/native";
import type { AudioInfo, SampleType } from "../audio.ts";
import type { AudioCodec } from "./output-format.ts";

const LIBAV_FORMATS: Record<SampleType, string> = {
  "8bit": "u8",
  "16bit": "s16",
  "24bit": "s32",
  "32bit": "s32",
  float: "flt",
};
const PCM_ENCODERS: Record<SampleType, string> = {
  "8bit": "pcm_u8",
  "16bit": "pcm_s16le",
  "24bit": "pcm_s24le",
  "32bit": "pcm_s32le",
  float: "pcm_f32le",
};
const AAC_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200, 96_000];
const AAC_BITS_PER_CHANNEL = 96_000;
const OPUS_BITS_PER_CHANNEL = 80_000;

export function audioEncoding(
  { rate, channels, sampleType }: AudioInfo,
  codec: Exclude<AudioCodec, "none">,
  channelMask: number | undefined,
): AudioEncoding {
  const input = { format: LIBAV_FORMATS[sampleType], rate };
  const same = { channels, channelMask, rate, input, options: {} };
  switch (codec) {
    case "aac": {
      const kept = AAC_RATES.includes(rate) ? rate : 48_000;
      const b = String(channels * Math.min(AAC_BITS_PER_CHANNEL, 3 * kept));
      return { ...same, encoder: "aac", format: "fltp", rate: kept, options: { b } };
    }
    case "opus":
      return {
        ...same,
        encoder: "libopus",
        format: "flt",
        rate: 48_000,
        options: { b: String(channels * OPUS_BITS_PER_CHANNEL) },
      };
    case "flac":
      // FLAC keeps the high 24 bits of s32.
      return { ...same, encoder: "flac", format: sampleType === "8bit" || sampleType === "16bit" ? "s16" : "s32" };
    case "pcm":
      return { ...same, encoder: PCM_ENCODERS[sampleType], format: input.format };
  }
}
