import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const corners = (script, options) => firstFrame(script, options).map(([first]) => first);
const flat = (type, ...values) => ({ given: { Flat: clipOf(type, 4, 2, (_x, _y, plane) => values[plane], 5) } });

test.each([
  ["x 2 - 4 /", 1.25],
  ["x neg 4 %", -3],
  ["x 2.5 - round", 4],
  ["x 1 2 swap2 - -", 2 - (1 - 7)],
  ["x 2 dup1 * +", 21],
  ["x A^ 3 long_name@ A * long_name -", 18],
  ["x 8 9 clip", 8],
  ["x neg sqrt", 0],
  ["x neg 3 pow", -343],
  ["x 7 >= x 7 > xor x neg not & 5 6 ?", 5],
  ["x neg sgn", -1],
  ["width height * bitdepth_x + sbitdepth +", 48],
  ["i10 1023 scalef", 1],
  ["x gain *", 21],
  ["1 gain^ x gain *", 7],
])("%s, with x = 7, is %f", (text, expected) => {
  expect(corners(`gain = 3\nFlat.Expr("${text}")`, flat("Y32", 7))).toEqual([expected]);
});

test.each([
  ["RGBAP", [1, 2, 3, 4], '"x 10 +", "x 20 +"', [21, 22, 13, 4]],
  ["RGBP", [1, 2, 3], '"x", format="YV24"', [3, 1, 2]],
  ["Y8", [9], '"x", "x 0.5 *", "x 99 *", format="RGBP10"', [5, 891, 9]],
  ["YV12", [1, 2, 3], '"x 256 *", "", format="YUV420P16"', [256, 512, 768]],
  ["YUV420P10", [0, 0, 0], '"ymax", "cmin", "range_half"', [940, 64, 512]],
  ["YUV420P10", [400, 512, 512], '"x 16 +", "range_max", "3 scaleb", scale_inputs="int"', [464, 1020, 12]],
  ["Y16", [0], '"range_max", scale_inputs="allf"', [65_535]],
  ["YUV444PS", [0, 0.25, 0], '"range_half", "x 2 /", "range_max", scale_inputs="floatUV"', [0.5, -0.125, 0.5]],
  ["YUV444PS", [0, 0, 0], '"2", "2", "-2", clamp_float=true', [1, 0.5, -0.5]],
  ["YUV444PS", [0, 0, 0], '"2", "2", "-2", clamp_float=true, clamp_float_UV=true', [1, 1, 0]],
])("%s %j through Expr(%s)", (type, values, args, expected) => {
  expect(corners(`Flat.Expr(${args})`, flat(type, ...values))).toEqual(expected);
});

test("the frame's number, time and properties are read for each frame, but in lut mode from frame 0", () => {
  const marked = 'c = Flat.Trim(0, 1).propSet("Gain", 2) + Flat.Trim(2, 4).propSet("Gain", 3.5)\n';
  const run = (call) => withScript(marked + call, ({ planes }) => [0, 4].map((n) => planes(n)[0][0]), flat("Y8", 10));
  expect(run('c.Expr("x x.Gain * frameno + time 100 * + x.Absent +")')).toEqual([20, 139]);
  expect(run('c.Expr("x x.Gain *", lut=1)')).toEqual([20, 20]);
});

test.each([
  ['"x +"', /"\+".*too few values/],
  ['"x x"', /leave one value.*got 2/],
  ['"x y +"', /"y".*needs 2 clips/],
  ['"x 1a +"', /"1a".*not a number/],
  ['"x[4,0]"', /at most 3 columns/],
  ['"x[1]"', /two whole offsets/],
  ['"sx", lut=1', /needs lut=0/],
  ['"x", lut=2', /lut must be 0 or the number of clips/],
  ['"x", format="YV24"', /format must have the subsampling/],
  ['"x", "x", "x", "x"', /one expression for each plane/],
  ['Flat.Crop(2, 0, 0, 0), "x"', /must agree in size/],
])("Expr(%s) is refused", (args, message) => {
  expect(() => evaluate(`Flat.Expr(${args})`, flat("YV12", 0, 0, 0))).toThrow(message);
});

const EDGE_CASES = [0, -0, 1, -1, 0.5, -2.5, 2, -3, 1e-40, 88, -100, 3e38, Infinity, -Infinity, NaN];

test.each([
  ["x exp", Math.exp],
  ["x log", Math.log],
  ["x sin", Math.sin],
  ["x cos", Math.cos],
  ["x tan", Math.tan],
  ["x asin", Math.asin],
  ["x acos", Math.acos],
  ["x atan", Math.atan],
  ["x y atan2", Math.atan2],
  ["x y pow", (a, b) => a ** b],
  ["x floor", Math.floor],
  ["x ceil", Math.ceil],
  ["x trunc", Math.trunc],
  ["x y !=", (a, b) => Number(a !== b)],
  ["x y <=", (a, b) => Number(a <= b)],
  ["x y max", Math.max],
])("%s is accurate, and has the same bits on every target", (text, reference) => {
  const values = Float32Array.from([...EDGE_CASES, ...Array.from({ length: 60 }, (_, i) => (i - 30) ** 3 / 1301)]);
  const { length } = values;
  const given = {
    A: clipOf("Y32", length, length, (x) => values[x]),
    B: clipOf("Y32", length, length, (_, y) => values[y]),
  };
  const [actual] = withScript(`Expr(A, B, "${text}")`, ({ planes }) => onEveryTarget(() => planes(0)), { given });
  const wrong = [...actual].flatMap((value, i) => {
    const [a, b] = [values[i % length], values[Math.floor(i / length)]];
    if (![a, b].every((operand) => Math.abs(operand) < 1e4)) return [];
    const expected = Math.fround(reference(a, b));
    const tolerance = (text.endsWith("pow") ? 2e-5 : 1e-6) * Math.abs(expected) + 1e-38;
    return Object.is(value, expected) || Math.abs(value - expected) <= tolerance ? [] : [{ a, b, value, expected }];
  });
  expect(wrong.filter(({ a, b }) => !(text.endsWith("pow") && Object.is(a, -0) && b < 0))).toEqual([]);
});

const ARITHMETIC = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  min: Math.min,
  "<": (a, b) => Number(a < b),
};
const anyLeaf = fc.oneof(
  fc.integer({ min: -3, max: 9 }).map((value) => ({ text: `${value}`, at: () => value })),
  fc.constant({ text: "x", at: (sample, x, y) => sample(x, y) }),
  fc.constantFrom({ text: "sx", at: (_, x) => x }, { text: "sy", at: (_, _x, y) => y }),
  fc
    .tuple(fc.integer({ min: -20, max: 20 }), fc.integer({ min: -2, max: 2 }))
    .map(([dx, dy]) => ({ text: `x[${dx},${dy}]`, at: (sample, x, y) => sample(x + dx, y + dy) })),
);
const { anyTree } = fc.letrec((tie) => ({
  anyTree: fc.oneof({ maxDepth: 3 }, anyLeaf, {
    weight: 3,
    arbitrary: fc
      .tuple(tie("anyTree"), tie("anyTree"), fc.constantFrom(...Object.keys(ARITHMETIC)))
      .map(([a, b, word]) => ({
        text: `${a.text} ${b.text} ${word}`,
        at: (...place) => Math.fround(ARITHMETIC[word](a.at(...place), b.at(...place))),
      })),
  }),
}));

test("any expression follows its definition, across strips and on a flipped and cropped view", () => {
  const widths = fc.constantFrom(21, 67, 512, 531);
  fc.assert(
    fc.property(fc.constantFrom("Y8", "Y10", "Y32"), widths, anyTree, fc.nat(), (type, width, tree, seed) => {
      const given = { Noise: noiseClip(type, width + 1, 3, seed) };
      const view = "Noise.Crop(1, 0, 0, 0).FlipVertical()";
      const [source] = firstFrame(view, { given });
      const within = (value, last) => Math.max(0, Math.min(value, last));
      const sample = (x, y) => source[within(y, 2) * width + within(x, width - 1)];
      const check = ({ planes, video }) => {
        const { peak } = video.format;
        const [actual] = onEveryTarget(() => planes(0));
        const wrong = actual.findIndex((value, i) => {
          const exact = tree.at(sample, i % width, Math.floor(i / width));
          return value !== (peak === 1 ? exact : within(exact, peak));
        });
        expect(wrong).toBe(-1);
      };
      withScript(`${view}.Expr("${tree.text}")`, check, { given });
    }),
    { numRuns: 80 },
  );
});

test.each(["Y8", "Y12", "Y16"])("a table for %s gives what the program does", (type) => {
  const given = { Noise: noiseClip(type, 99, 9, 1) };
  const gamma = "x range_max / 0.45 pow range_max *";
  expect(firstFrame(`Noise.Expr("${gamma}")`, { given })).toEqual(
    firstFrame(`Noise.Expr("${gamma} sx 0 * +")`, { given }),
  );
});

test("a very long expression needs no deep recursion", () => {
  expect(corners(`Flat.Expr("x${" 1 +".repeat(20_000)}")`, flat("Y32", 1))).toEqual([20_001]);
});
