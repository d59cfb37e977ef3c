import { defineFilter, operation, videoClip } from "@framefarm/core";
import type { Convolution } from "@framefarm/native";
import { bool, Fault, float, optional, string } from "@framefarm/script";

const SIDES = [3, 5, 7, 9];
/** For integer samples, AviSynth+ multiplies by a reciprocal that is truncated to so many steps a unit. */
const RECIPROCAL_STEPS = 2 ** 20;

function parseMatrix(text: string): number[] {
  const weights = (text.match(/\S+/g) ?? []).map((word) => {
    // As with C's atof, what follows the number is ignored, such as a comma.
    const weight = Number.parseFloat(word);
    if (!Number.isFinite(Math.fround(weight))) throw new Fault(`matrix must hold finite numbers (got "${word}")`);
    return weight;
  });
  if (SIDES.includes(Math.sqrt(weights.length))) return weights;
  throw new Fault(`matrix must hold 9, 25, 49 or 81 numbers (got ${weights.length})`);
}

function passOf(matrix: readonly number[], given: number, bias: number, auto: boolean, whole: boolean): Convolution {
  const weights = Float32Array.from(matrix, (weight) =>
    whole ? Math.sign(weight) * Math.round(Math.abs(weight)) : weight,
  );
  const columns = Math.sqrt(weights.length);
  const divisor = given * ((auto && weights.reduce((sum, weight) => Math.fround(sum + weight))) || 1);
  if (!whole) return { weights, columns, divisor, bias };
  const reciprocal = Math.trunc(RECIPROCAL_STEPS / divisor);
  if (reciprocal === 0) {
    throw new Fault(
      `divisor, times the matrix's sum if auto is set, must be within ±${RECIPROCAL_STEPS} (got ${divisor})`,
    );
  }
  return { weights, columns, divisor: RECIPROCAL_STEPS / reciprocal, bias: Math.trunc(bias) };
}

export const generalConvolution = defineFilter({
  name: "GeneralConvolution",
  summary:
    "Convolves with a matrix of 3x3 to 9x9. For integer samples, its weights are rounded and `bias` is truncated.",
  params: {
    clip: videoClip(),
    bias: optional(float(), 0),
    matrix: optional(string(), "0 0 0 0 1 0 0 0 0"),
    divisor: optional(float(), 1),
    auto: optional(bool(), true),
    luma: optional(bool(), true),
    chroma: optional(bool(), true),
    alpha: optional(bool(), true),
  },
  create: ({ clip, bias, matrix, divisor, auto, luma, chroma, alpha }) => {
    const { format } = clip.video;
    if (luma && chroma && format.subsampleX > 0) {
      throw new Fault(`luma or chroma must be false for ${format.name}, whose planes differ in size`);
    }
    if (divisor === 0) throw new Fault("divisor must not be 0");
    const pass = passOf(parseMatrix(matrix), divisor, bias, auto, format.bits < 32);
    const wanted = { Y: luma, U: chroma, V: chroma, A: alpha, R: true, G: true, B: true };
    const planes = format.planes.map(({ name }) => (wanted[name] ? [pass] : []));
    return clip.withVideo(clip.video.through(operation("convolve", () => ({ peak: format.peak, planes }))));
  },
});
