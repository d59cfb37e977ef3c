import { type Audio, type Clip, clip, defineFilter, type Filter, SAMPLE_TYPES, type SampleType } from "@framefarm/core";
import { Fault, int, refine } from "@framefarm/script";

/** As in AviSynth, a clip without sound passes through. */
export function changeSound(clip: Clip, change: (audio: Audio) => Audio): Clip {
  return clip.audio ? clip.withAudio(change(clip.audio)) : clip;
}

/** AviSynth's filters work on 16-bit and float sound, and make floats of the rest. */
export function as16BitOrFloat(audio: Audio): Audio {
  return audio.sampleType === "16bit" ? audio : audio.toFloat();
}

const flagOf = (type: SampleType): number => 1 << SAMPLE_TYPES.indexOf(type);

function typeOfFlag(flag: number): SampleType {
  const type = SAMPLE_TYPES.find((type) => flagOf(type) === flag);
  if (type) return type;
  throw new Fault(`must be one of ${SAMPLE_TYPES.map((type) => `${flagOf(type)} (${type})`).join(", ")} (got ${flag})`);
}

export const sampleTypeFilters: readonly Filter[] = [
  ...SAMPLE_TYPES.map((type) =>
    defineFilter({
      name: `ConvertAudioTo${type === "float" ? "Float" : type}`,
      summary: `Converts the sound to ${type.replace("bit", "-bit")} samples, without dither.`,
      params: { clip: clip() },
      create: ({ clip }) => changeSound(clip, (audio) => audio.convertedTo(type)),
    }),
  ),
  defineFilter({
    name: "ConvertAudio",
    summary:
      "Converts the sound to the preferred type, unless its own is in the sum `sample_type`: 1, 2, 4 and 8 are 8 to 32 bits, and 16 is float.",
    params: { clip: clip(), sample_type: int({ min: 0, max: 31 }), prefered_type: refine(int(), typeOfFlag) },
    create: ({ clip, sample_type, prefered_type }) =>
      changeSound(clip, (audio) => (sample_type & flagOf(audio.sampleType) ? audio : audio.convertedTo(prefered_type))),
  }),
];
