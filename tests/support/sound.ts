import { Audio, Clip } from "@framefarm/core";
import { withScript } from "./scripts.ts";

/** A clip without a picture that holds these interleaved samples. */
export function soundOf(sampleType, channels, values, rate = 8000) {
  const fill = (into, start) => into.set(values.slice(start * channels, start * channels + into.length));
  return new Clip(undefined, new Audio({ rate, channels, samples: values.length / channels, sampleType, fill }));
}

/** All the samples of a script's sound. Each of `given` becomes a function that returns it. */
export const samplesOf = (text, given = {}, options = {}) =>
  withScript(text, ({ audio }) => [...audio.read(0, audio.samples)], { given, ...options });
