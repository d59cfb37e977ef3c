import { type AudioInfo, usualChannelMask } from "../audio.ts";
import type { AudioCodec, Container } from "./output-format.ts";

/** The 18 speakers of WAVEFORMATEXTENSIBLE, which libav numbers alike. */
const SPEAKERS = 2 ** 18;

/** The layouts that a format can name. Of those with one channel count, the first stands in for any that it cannot. */
const AAC = [0x4, 0x3, 0x7, 0x107, 0x33, 0x37, 0x3f, 0x63f];
const OPUS = [0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];
const FLAC_WITHOUT_TAGS = [0x4, 0x3, 0x7, 0x33, 0x607, 0x60f, 0x70f, 0x63f];

const speakersIn = (mask: number): number => mask.toString(2).replaceAll("0", "").length;

/** 5.0 and 5.1 have their surround pair at the sides or at the back; formats know one of the two, and mean either. */
const withBackSurrounds = (mask: number): number => (mask === 0x607 || mask === 0x60f ? mask ^ 0x630 : mask);

/** The speakers that the output names, if any, and a warning if they are not the sound's. Channels keep their order. */
export function channelLayout(
  { channels, channelMask = 0 }: AudioInfo,
  codec: AudioCodec,
  container: Container | "wav",
): { mask?: number; warnings: string[] } {
  const own =
    channelMask > 0 && channelMask < SPEAKERS && speakersIn(channelMask) === channels ? channelMask : undefined;
  const known = layoutsOf(codec, container, channels)?.filter((mask) => speakersIn(mask) === channels);
  if (!known) return { mask: own, warnings: [] };
  const same = own && known.find((mask) => withBackSurrounds(mask) === withBackSurrounds(own));
  if (same) return { mask: same, warnings: [] };
  const warnings =
    own && channels > 2
      ? [
          `${codec} in ${container} cannot name the sound's speakers (channel mask 0x${own.toString(16)}), so players may send channels to others: use flac in mkv`,
        ]
      : [];
  return { mask: known[0], warnings };
}

/** Undefined where any layout can be named. */
function layoutsOf(codec: AudioCodec, container: Container | "wav", channels: number): readonly number[] | undefined {
  if (codec === "aac") return AAC;
  if (codec === "opus") return OPUS;
  if (codec === "flac" && container === "mp4") return FLAC_WITHOUT_TAGS;
  // Matroska gives PCM only a channel count, from which players guess.
  if (codec === "pcm" && container === "mkv") return [usualChannelMask(channels) ?? 0];
  return undefined;
}
