import { Audio, bytesOf, type FilterHost, type SampleType } from "@framefarm/core";
import { type AudioIndex, type AudioReader, addon } from "@framefarm/native";
import type { AudioDecoder, MediaAsset } from "./media-asset.ts";

const SAMPLE_TYPE_OF: Record<AudioIndex["format"], SampleType> = {
  u8: "8bit",
  s16: "16bit",
  s32: "32bit",
  flt: "float",
};

/** An audio track as a clip's sound. With `origin`, sample 0 is that time in the file: a late start becomes silence. */
export function decodedAudio(
  asset: MediaAsset,
  track: number,
  origin: number | undefined,
  host: FilterHost,
  decoder: AudioDecoder = {},
): Audio {
  const { rate, channels, format, bits, channelMask, samples, startSeconds } = asset.audioIndex(track, decoder);
  let reader: AudioReader | undefined;
  const audio = new Audio({
    rate,
    channels,
    samples,
    channelMask: channelMask || undefined,
    sampleType: format === "s32" && bits === 24 && !decoder.rate && !decoder.layout ? "24bit" : SAMPLE_TYPE_OF[format],
    fill: (into, start) => {
      if (!reader) {
        reader = new (addon().AudioReader)(asset.audioTrack(track, decoder), host.scratchFolder);
        host.onClose(() => reader?.close());
      }
      reader.read(start * channels * into.BYTES_PER_ELEMENT, bytesOf(into));
    },
  });
  const delay = origin === undefined ? 0 : Math.round((startSeconds - origin) * rate);
  return audio.slice(-delay, samples + delay);
}
