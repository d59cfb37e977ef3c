import fc from "fast-check";
import { expect, test } from "vitest";
import { noiseClip, withScript } from "../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../tests/support/vector-targets.ts";

const CALLS = [
  "Invert()",
  'Invert("U")',
  "Limiter()",
  "Levels(3, 1.3, 200, 1, 240)",
  "Tweak(hue=20, sat=1.2, cont=0.9)",
  "Tweak(bright=3, dither=true)",
  "ColorYUV(off_u=-2, gain_v=6)",
  "ConvertBits(8)",
  "ConvertBits(10, fulld=true)",
  "ConvertBits(16)",
  "ConvertBits(16).ConvertBits(10, dither=0)",
  "ConvertBits(16).ConvertBits(8, dither=0, dither_bits=5)",
  "ConvertBits(32)",
];
/** A picture that has been through another kernel starts a new chain. */
const APART = ".FlipHorizontal().FlipHorizontal().";

test("a chain gives the pixels of its filters one by one", () => {
  const calls = fc.array(fc.constantFrom(...CALLS), { minLength: 2, maxLength: 6 });
  const check = (type, chosen) => {
    const given = { a: noiseClip(type, 70, 18, 1) };
    const run = (joint) =>
      withScript(`a.${chosen.join(".").replaceAll(").", `)${joint}`)}`, ({ planes }) => planes(0), { given });
    expect(onEveryTarget(() => run("."))).toEqual(run(APART));
  };
  fc.assert(fc.property(fc.constantFrom("YV12", "YUVA444", "YUV422P10", "YUV420P16"), calls, check), { numRuns: 30 });
});

test("neighbouring filters are one task under all their names, also across a trim, and up to a length", () => {
  const tasksOf = (script) =>
    withScript(`BlankClip(pixel_type="YV12").${script}`, ({ video }) => {
      const names = [];
      for (let { picture } = video.frame(0); picture.inputs[0]; [picture] = picture.inputs)
        names.push(picture.site.filter);
      return names;
    });
  expect(tasksOf("Invert().Trim(3, 0).Tweak(hue=9).Limiter().Blur(1).Invert()")).toEqual([
    "Invert",
    "Blur",
    "Invert+Tweak+Limiter",
  ]);
  expect(tasksOf(Array(40).fill("Invert()").join("."))).toHaveLength(3);
});
