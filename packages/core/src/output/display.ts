import type { DisplayTags, FieldOrder } from "@framefarm/native";
import { type Fraction, fraction, simplestBetween } from "../fraction.ts";
import { type FrameProps, intProp } from "../frame.ts";
import { OutputError } from "./output-format.ts";

/** H.264 and HEVC have 16 bits for each term of an aspect ratio, and for each light level. */
const LARGEST = 65_535;
/** The units of SMPTE ST 2086 as HEVC codes them: steps in a chromaticity of 1, and in 1 cd/m². */
const STEPS = { chromaticity: 50_000, luminance: 10_000 } as const;
const BRIGHTEST = 10_000;

/** The width of a pixel over its height; undefined if unknown. */
export function sampleAspectOf(props: FrameProps): Fraction | undefined {
  const [num = 0, den = 0] = [intProp(props, "_SARNum"), intProp(props, "_SARDen")];
  return num > 0 && den > 0 ? codedAspect(fraction(num, den)) : undefined;
}

/** `aspect` if codecs can hold its terms, else a close ratio that they can. */
export function codedAspect(aspect: Fraction): Fraction {
  const value = Math.min(Math.max(aspect.num / aspect.den, 1 / LARGEST), LARGEST);
  let coded = aspect;
  for (let error = 1e-6; Math.max(coded.num, coded.den) > LARGEST; error *= 10) {
    coded = simplestBetween(value * (1 - error), value * (1 + error));
  }
  return coded;
}

/** Undefined for a progressive frame. */
export function fieldOrderOf(props: FrameProps): FieldOrder | undefined {
  const fieldBased = intProp(props, "_FieldBased");
  return fieldBased === 1 ? "bottom" : fieldBased === 2 ? "top" : undefined;
}

export function displayTags(props: FrameProps): DisplayTags {
  const steps = (key: string, count: number, most: number, perUnit: number): number[] => {
    const values = (props.get(key) ?? []).map(Number);
    if (values.length === 0 || (values.length === count && values.every((value) => value >= 0 && value <= most))) {
      return values.map((value) => Math.round(value * perUnit));
    }
    const wanted = `${count === 1 ? "a number" : `${count} numbers`} from 0 to ${Math.floor(most)}`;
    throw new OutputError(
      `the frame property ${key} must be ${wanted} (got ${values.join(", ")}): set it with propSet, or remove it with propDelete`,
    );
  };
  const [xs = [], ys = []] = ["X", "Y"].map((axis) => [
    ...steps(`MasteringDisplayPrimaries${axis}`, 3, LARGEST / STEPS.chromaticity, STEPS.chromaticity),
    ...steps(`MasteringDisplayWhitePoint${axis}`, 1, LARGEST / STEPS.chromaticity, STEPS.chromaticity),
  ]);
  const [minLuminance = 0] = steps("MasteringDisplayMinLuminance", 1, BRIGHTEST, STEPS.luminance);
  const [maxLuminance = 0] = steps("MasteringDisplayMaxLuminance", 1, BRIGHTEST, STEPS.luminance);
  const [maxContentLight = 0] = steps("ContentLightLevelMax", 1, LARGEST, 1);
  const [maxAverageLight = 0] = steps("ContentLightLevelAverage", 1, LARGEST, 1);
  return {
    rotation: (((intProp(props, "Rotation") ?? 0) % 360) + 360) % 360,
    mirrored: intProp(props, "Flip") === 1,
    chromaticities: xs.length === 4 && ys.length === 4 ? xs.flatMap((x, i) => [x, ys[i] ?? 0]) : [],
    minLuminance,
    maxLuminance,
    maxContentLight,
    maxAverageLight,
  };
}

export function hasHdr(tags: DisplayTags): boolean {
  return tags.chromaticities.length > 0 || tags.maxLuminance > 0 || tags.maxContentLight + tags.maxAverageLight > 0;
}

/** What each encoder calls the mastering display and the light levels, and whether it takes the former in steps. */
const HDR_OPTIONS = {
  h264: { mastering: "mastering-display", light: "cll", inSteps: true },
  hevc: { mastering: "master-display", light: "max-cll", inSteps: true },
  av1: { mastering: "mastering-display", light: "content-light", inSteps: false },
} as const;

/** The encoder's own `key=value` settings that put HDR10 data into the bitstream. */
export function hdrSettings(tags: DisplayTags, codec: keyof typeof HDR_OPTIONS): string[] {
  const { chromaticities, minLuminance, maxLuminance, maxContentLight, maxAverageLight } = tags;
  const { mastering, light, inSteps } = HDR_OPTIONS[codec];
  const pair = (values: readonly number[], perUnit: number): string =>
    `(${values.map((value) => (inSteps ? value : value / perUnit)).join(",")})`;
  const point = (i: number): string => pair(chromaticities.slice(2 * i, 2 * i + 2), STEPS.chromaticity);
  const luminances = pair([maxLuminance, minLuminance], STEPS.luminance);
  return [
    ...(chromaticities.length > 0 && maxLuminance > minLuminance
      ? [`${mastering}=G${point(1)}B${point(2)}R${point(0)}WP${point(3)}L${luminances}`]
      : []),
    ...(maxContentLight + maxAverageLight > 0 ? [`${light}=${maxContentLight},${maxAverageLight}`] : []),
  ];
}
