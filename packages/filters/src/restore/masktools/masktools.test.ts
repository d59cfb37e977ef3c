import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const [WIDTH, HEIGHT] = [67, 5];
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const STEPS = [-1, 0, 1];
const square = (at) => STEPS.flatMap((dy) => STEPS.map((dx) => at(dx, dy)));
const weigh = (at, weights) => sum(square(at).map((value, i) => value * weights[i]));
const masked = (strength, { peak, unit }) => (strength <= 20 * unit ? 0 : strength > 200 * unit ? peak : strength);
const strongest = (at, ...matrices) => Math.max(...matrices.map((weights) => Math.abs(weigh(at, weights))));
const median = (values) => values.toSorted((p, q) => p - q)[values.length >> 1];

/** Calls, each with a model of one sample. The clips a, b and c are functions of an offset. */
const MODELS = [
  ["mt_makediff(a, b)", ({ a, b, unit }) => a() - b() + 128 * unit],
  ["mt_adddiff(a, b)", ({ a, b, unit }) => a() + b() - 128 * unit],
  ["mt_average(a, b)", ({ a, b }) => Math.ceil((a() + b()) / 2)],
  ["mt_clamp(a, b, c, 3, 9)", ({ a, b, c, unit }) => Math.max(Math.min(a(), b() + 3 * unit), c() - 9 * unit)],
  ['mt_logic(a, b, "andn")', ({ a, b }) => a() & ~b()],
  ['mt_logic(a, b, "max", 30, -40)', ({ a, b, unit }) => Math.max(a() + 30 * unit, b() - 40 * unit)],
  ["mt_invert(a)", ({ a, peak }) => peak - a()],
  ['mt_binarize(a, 99, mode="x t")', ({ a, unit }) => Math.max(a(), 99 * unit)],
  ["mt_binarize(a, upper=true)", ({ a, unit, peak }) => (a() > 128 * unit ? 0 : peak)],
  ["mt_expand(a, 20)", ({ a, unit }) => Math.min(Math.max(...square(a)), a() + 20 * unit)],
  ['mt_inpand(a, mode="both")', ({ a }) => Math.min(a(), a(-1), a(1), a(0, -1), a(0, 1))],
  [
    'mt_expand(a, mode="3 0 2 -1")',
    ({ a, inside }) => {
      const seen = [
        [3, 0],
        [2, -1],
      ]
        .filter((point) => inside(...point))
        .map((point) => a(...point));
      return seen.length > 0 ? Math.max(...seen) : a();
    },
  ],
  ["mt_inflate(a, 9)", ({ a, unit }) => clamp((sum(square(a)) - a()) >> 3, a(), a() + 9 * unit)],
  ["mt_deflate(a)", ({ a }) => Math.min((sum(square(a)) - a()) >> 3, a())],
  ['mt_edge(a, "sobel", 20, 200)', (s) => masked(strongest(s.a, [0, -1, 0, -1, 0, 1, 0, 1, 0]) >> 1, s)],
  ['mt_edge(a, "roberts", 20, 200)', (s) => masked(strongest(s.a, [0, 0, 0, 0, 2, -1, 0, -1, 0]) >> 1, s)],
  ['mt_edge(a, "laplace", 20, 200)', (s) => masked(strongest(s.a, [-1, -1, -1, -1, 8, -1, -1, -1, -1]) >> 3, s)],
  ['mt_edge(a, "cartoon", 20, 200)', (s) => masked(weigh(s.a, [0, -2, 1, 0, 1, 0, 0, 0, 0]), s)],
  ['mt_edge(a, "min/max", 20, 200)', (s) => masked(Math.max(...square(s.a)) - Math.min(...square(s.a)), s)],
  [
    'mt_edge(a, "hprewitt", 20, 200)',
    (s) => masked(strongest(s.a, [1, 2, 1, 0, 0, 0, -1, -2, -1], [1, 0, -1, 2, 0, -2, 1, 0, -1]), s),
  ],
  [
    'mt_edge(a, "prewitt", 20, 200)',
    (s) =>
      masked(
        strongest(
          s.a,
          [1, 1, 1, 0, 0, 0, -1, -1, -1],
          [1, 0, -1, 1, 0, -1, 1, 0, -1],
          [1, 1, 0, 1, 0, -1, 0, -1, -1],
          [0, 1, 1, -1, 0, 1, -1, -1, 0],
        ),
        s,
      ),
  ],
  ['mt_edge(a, "1 2 0 0 0 0 0 0 -3", 20, 200)', (s) => masked(strongest(s.a, [1, 2, 0, 0, 0, 0, 0, 0, -3]) >> 2, s)],
  [
    'mt_edge(a, "1 2 0 0 0 0 0 0 -3 3", 20, 200)',
    (s) => masked(Math.floor(strongest(s.a, [1, 2, 0, 0, 0, 0, 0, 0, -3]) / 3), s),
  ],
  [
    'mt_convolution(a, "1 2 3", "1 0 -1", false, 5)',
    ({ a }) => Math.round(strongest(a, [1, 2, 3, 0, 0, 0, -1, -2, -3]) / 5),
  ],
  [
    'mt_mappedblur(a, b, mode="dump")',
    ({ a, b }) => {
      const near = square(a).filter((value, i) => i === 4 || Math.abs(value - a()) < b());
      return Math.round(sum(near) / near.length);
    },
  ],
  ["mt_mappedblur(a, b)", ({ a, b }) => Math.round(sum(square(a).map((v) => (Math.abs(v - a()) < b() ? v : a()))) / 9)],
  [
    'mt_lutxy(a, b, "x range_half - abs y range_half - abs < x y ?")',
    ({ a, b, unit }) => (Math.abs(a() - 128 * unit) < Math.abs(b() - 128 * unit) ? a() : b()),
  ],
  ['mt_lutxy(a, b, "x y 3 * + 4 /")', ({ a, b }) => Math.round((a() + 3 * b()) / 4)],
  ['mt_lutxy(a, b, "x y 7 % >> y 12 &u @u")', ({ a, b }) => (a() >> (b() % 7)) ^ (b() & 12)],
  ['mt_lutxyza(a, b, c, a, "x y < z * a +")', ({ a, b, c }) => (a() < b() ? c() : -c()) + a()],
  ['mt_luts(a, b, "median", mt_square(1), "x y - abs")', ({ a, b }) => median(square(b).map((v) => Math.abs(a() - v)))],
  [
    'mt_luts(a, b, "avg", "-1 0 1 0", "y", wexpr="y x > 3 1 ?")',
    ({ a, b }) => {
      const [left, right] = [b(-1), b(1)].map((v) => (v > a() ? 3 : 1));
      return Math.round((left * b(-1) + right * b(1)) / (left + right));
    },
  ],
  [
    'mt_lutsx(a, b, c, "range", "1 3", "0 0 0 1", "x y + z -")',
    ({ a, b, c }) => a() + Math.abs(b() - b(0, 1)) - Math.round((c() + 3 * c(0, 1)) / 4),
  ],
];

const CLIPS = `a = first.Crop(1, 1, ${WIDTH}, ${HEIGHT})\nb = second.Crop(2, 0, ${WIDTH}, ${HEIGHT})\nc = b.FlipVertical()\n`;
const noise = (type, seed = 1) => ({
  given: { first: noiseClip(type, 72, 8, seed), second: noiseClip(type, 72, 8, seed + 1) },
});
const stacked = (calls) => `${CLIPS}StackVertical(${calls.join(", ")})`;

test.each([8, 10, 16])("filters follow their formulas at %i bits, on every target", (bits) => {
  const script = stacked(["a", "b", "c", ...MODELS.map(([call]) => call)]);
  const [samples] = onEveryTarget(() => withScript(script, ({ planes }) => planes(0), noise(`Y${bits}`)));
  const area = WIDTH * HEIGHT;
  const peak = 2 ** bits - 1;
  for (const [i, [call, model]] of MODELS.entries()) {
    const expected = Array.from({ length: area }, (_, place) => {
      const [x, y] = [place % WIDTH, Math.floor(place / WIDTH)];
      const [a, b, c] = [0, 1, 2].map(
        (clip) =>
          (dx = 0, dy = 0) =>
            samples[clip * area + clamp(y + dy, 0, HEIGHT - 1) * WIDTH + clamp(x + dx, 0, WIDTH - 1)],
      );
      const inside = (dx, dy) => x + dx < WIDTH && y + dy >= 0;
      return clamp(model({ a, b, c, inside, peak, unit: 2 ** (bits - 8) }), 0, peak);
    });
    expect([...samples.subarray((i + 3) * area, (i + 4) * area)], call).toEqual(expected);
  }
});

test("floats give the same bits on every target, and follow 16 bits", () => {
  const calls = [
    "mt_average(a, b)",
    "mt_merge(a, b, c)",
    "mt_inflate(a)",
    "mt_inpand(a, mode=mt_circle(2))",
    "mt_convolution(a)",
    'mt_edge(a, "laplace", 0, 255)',
    'mt_luts(a, b, "std", mt_diamond(1), "y")',
  ];
  const whole = noise("Y16");
  const [expected] = firstFrame(stacked(calls), whole);
  const script = stacked(calls).replaceAll(/first|second/g, '$&.Expr("x 65535 /", format="Y32")');
  const [floats] = onEveryTarget(() => withScript(script, ({ planes }) => planes(0), whole));
  expect(Math.max(...expected.map((value, i) => Math.abs(floats[i] * 65_535 - value)))).toBeLessThan(3);
});

test("tables, integer programs and float programs agree", () => {
  const word = fc.constantFrom("x", "y", "3", "-100", "128");
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      word,
      fc
        .tuple(
          tie("tree"),
          tie("tree"),
          fc.constantFrom("+", "-", "*", "min", "max", "<", "==", "&", "&s", "|u", "- abs", "x ?"),
        )
        .map((parts) => parts.join(" ")),
    ),
  }));
  fc.assert(
    fc.property(tree, (text) => {
      // A third clip rules out a table, and a fraction that is rounded away rules out integers.
      const calls = [
        `mt_lutxy(a, b, "${text}")`,
        `mt_lutxy(a, b, "${text} x y + sin 0.25 * +")`,
        `mt_lutxyz(a, b, c, "${text} z 0.001 * +")`,
      ];
      const [all] = firstFrame(stacked(calls), noise("Y8"));
      const [direct, tabled, floats] = [0, 1, 2].map((i) => all.slice(i * WIDTH * HEIGHT, (i + 1) * WIDTH * HEIGHT));
      expect(direct).toEqual(floats);
      expect(tabled).toEqual(floats);
    }),
    { numRuns: 25 },
  );
});

const flats = (type) => ({
  given: Object.fromEntries(
    ["a", "b"].map((name, i) => [name, clipOf(type, 4, 4, (_x, _y, plane) => 10 * (i + 1) + plane)]),
  ),
});

test.each([
  ["YUVA444", "mt_invert(a)", [245, 11, 12, 13]],
  ["YUVA444", 'mt_average(a, b, Y=4, U=3, V=-77, alpha="copy third")', [20, 16, 77, 23]],
  ["YUVA444P10", 'mt_invert(a, chroma="-128", A=-255)', [1013, 512, 512, 1023]],
  ["YUV444P10", 'mt_invert(a, Y=-300, chroma="process", paramscale="none")', [300, 1012, 1011]],
  ["YUV444PS", 'mt_lut(a, "x 2 /", chroma="-128")', [5, 0, 0]],
  ["RGBP", 'mt_lut(a, "x 1 +", uExpr="0", U=3)', [0, 11, 13]],
  ["RGBP", 'mt_lut(a, "x dup * sqrt 1 +", uExpr="0", U=3, use_expr=3)', [0, 11, 13]],
  ["Y16", 'mt_lut(a, "x 1 +", scale_inputs="int")', [266]],
  ["Y10", 'mt_lut(a, "i16 65535 scalef 256 scaleb -")', [1019]],
  ["Y32", 'mt_lut(a, "clamp_f_i8 x 2550 - 255 +")', [1]],
  ["Y8", 'mt_lut(a, "1 2 x swap2 dup1 - - -")', [7]],
  ["Y8", 'mt_lut(StackVertical(a, b), "x 256 +", stacked=true)', [11]],
  ["YV12", 'mt_lutspa(a, expr="200", V=-5)', [200, 11, 5]],
])("%s: %s starts with %j", (type, call, expected) => {
  expect(firstFrame(call, flats(type)).map(([first]) => first)).toEqual(expected);
});

const picture = (rows, type = "Y8") =>
  clipOf(type, rows[0].length, rows.length, (x, y, plane) => (plane ? 0 : rows[y][x]));

test("a region is a picture of its own, and what lies outside it stays", () => {
  const given = {
    a: picture([
      [9, 1, 2, 3, 9],
      [9, 9, 9, 9, 9],
    ]),
  };
  expect(firstFrame("mt_expand(a, offX=1, w=3, h=1)", { given })).toEqual([[9, 2, 3, 3, 9, 9, 9, 9, 9, 9]]);
  expect(firstFrame('mt_lutspa(a, "relative closed", expr="x 100 *", offX=2, offY=1)', { given })).toEqual([
    [9, 1, 2, 3, 9, 9, 9, 0, 50, 100],
  ]);
});

test.each([
  ["mpeg1", [64, 32]],
  ["mpeg2", [48, 40]],
  ["topleft", [72, 60]],
])("mt_merge shrinks a mask for %s chroma", (cplace, expected) => {
  const given = {
    mask: picture([
      [64, 192, 0, 128],
      [0, 0, 0, 0],
    ]),
  };
  const script = `c = BlankClip(width=4, height=2, pixel_type="YV12", color_yuv=0)\nmt_merge(c, c.mt_invert(chroma="process"), mask, true, cplace="${cplace}")`;
  const [, u] = onEveryTarget(() => withScript(script, ({ planes }) => planes(0), { given }));
  expect([...u]).toEqual(expected);
});

test.each(["Y8", "Y10", "Y16"])("the ends of a %s mask give each clip exactly", (type) => {
  const run = (call) => firstFrame(CLIPS + call, noise(type));
  expect(run("mt_merge(a, b, mt_lut(a, Y=0))")).toEqual(run("a"));
  expect(run("mt_merge(a, b, mt_lut(a, Y=-255))")).toEqual(run("b"));
});

test("mt_hysteresis follows diagonals, and drops areas without a seed", () => {
  const mask = picture([
    [1, 0, 1, 0, 1],
    [0, 1, 0, 0, 1],
    [0, 0, 1, 0, 0],
  ]);
  const seeds = picture([
    [0, 0, 0, 7, 0],
    [0, 0, 0, 0, 0],
    [0, 0, 7, 0, 0],
  ]);
  const [grown] = firstFrame("mt_hysteresis(seeds, mask)", { given: { mask, seeds } });
  expect(grown.map((value) => value / 255)).toEqual([1, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0]);
});

test("mt_hysteresis equals growing the seeds until nothing changes, across words of bits", () => {
  const check = (width, seed, density) => {
    const given = { a: noiseClip("Y8", width, 9, seed), b: noiseClip("Y8", width, 9, seed + 1) };
    const [seeds, room] = ["a.mt_binarize(250)", `b.mt_binarize(${density})`];
    const [marks, open, grown] = [seeds, room, `mt_hysteresis(${seeds}, ${room})`].map(
      (text) => firstFrame(text, { given })[0],
    );
    let reached = open.map((value, i) => value & marks[i]);
    for (let before = -1; sum(reached) > before; ) {
      before = sum(reached);
      const near = (i) =>
        square((dx, dy) => (i % width) + dx >= 0 && (i % width) + dx < width && reached[i + dy * width + dx]);
      reached = open.map((value, i) => (near(i).some(Boolean) ? value : 0));
    }
    expect(grown).toEqual(reached);
  };
  const widths = fc.constantFrom(1, 63, 64, 65, 128, 200);
  fc.assert(fc.property(widths, fc.nat(99), fc.constantFrom(1, 100, 150), check), { numRuns: 30 });
});

test("mt_motion masks differences, except at a scene change", () => {
  const given = {
    a: clipOf(
      "Y8",
      4,
      1,
      (x, _y, _plane, n) =>
        [
          [0, 0, 0, 0],
          [2, 5, 20, 0],
          [99, 99, 99, 99],
        ][n][x],
      3,
    ),
  };
  const frames = withScript(
    "mt_motion(a, 3, 15, sc_value=7)",
    ({ planes }) => [0, 1, 2].map((n) => [...planes(n)[0]]),
    { given },
  );
  expect(frames).toEqual([
    [0, 0, 0, 0],
    [0, 5, 255, 0],
    [7, 7, 7, 7],
  ]);
});

test.each([
  ["avg", 25],
  ["std", 27],
  ["min", 1],
  ["max", 70],
  ["range", 69],
  ["median", 15],
])("mt_lutf's %s of 1, 70, 10, 19 is %i", (mode, expected) => {
  const [[first]] = firstFrame(`mt_lutf(a, a, "${mode}", "x y +")`, { given: { a: picture([[1, 70, 10, 19]]) } });
  expect(first).toBe(expected + 1);
});

test.each(["Y8", "Y16", "Y32"])("mt_lutf's statistics of %s are those of the sorted samples", (type) => {
  const check = (width, seed) => {
    const noise = noiseClip(type, width, 3, seed);
    const run = (text) =>
      firstFrame(`a = noise${type === "Y32" ? '.Expr("x 0.6 -")' : ""}\n${text}`, { given: { noise } })[0];
    const sorted = run("a").toSorted((p, q) => p - q);
    const mean = sum(sorted) / sorted.length;
    const expected = {
      min: sorted[0],
      max: sorted.at(-1),
      median: (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2,
      average: mean,
      std: Math.sqrt(sum(sorted.map((value) => (value - mean) ** 2)) / sorted.length),
    };
    for (const [mode, value] of Object.entries(expected)) {
      expect(run(`mt_lutf(a, a, "${mode}", "x")`)[0], mode).toBeCloseTo(type === "Y32" ? value : Math.round(value), 6);
    }
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 140 }), fc.nat(99), check), { numRuns: 10 });
});

test("mt_gradient grows with the distance from its block", () => {
  const given = { a: clipOf("Y8", 20, 17, (x) => 10 * x) };
  const [sums] = firstFrame("mt_gradient(a, a, size_x=1, size_y=0, max=65280)", { given });
  expect(sums.slice(-20, -14)).toEqual([10, 0, 10, 20, 30, 30]);
});

test.each([
  ["mt_diamond(1, false)", "-1 0 0 -1 0 1 1 0 "],
  ["mt_rectangle(1, 0)", "-1 0 0 0 1 0 "],
  ["mt_freeellipse(0, 0, 2, 2)", "0 1 1 0 1 1 1 2 2 1 "],
  ['mt_polish("x > 128 ? 255 : x > 64 ? min(y, -2) : 0")', "x 128 > 255 x 64 > y -2 min 0 ? ? "],
  ['mt_polish("x-1-y*2^3 &u scaleb(4)")', "x 1 - y 2 3 ^ * - 4 scaleb &u "],
  ['mt_infix("x y < x dup * y 1 max ?")', "(((x<y)) ? (x*x) : max(y,1))"],
])("%s is %j", (call, expected) => {
  expect(evaluate(call)).toBe(expected);
});

test.each([
  ['mt_lut(a, "x y +")', /mt_lut: expr must consist of .* \(got "y"\)/],
  ['mt_lut(a, yExpr="x +")', /yExpr has too few values/],
  ['mt_edge(a, "canny")', /mode must be "sobel"/],
  ['mt_expand(a, mode="1 2 3")', /mode must be .* \(got 3 numbers\)/],
  ['mt_invert(a, chroma="5")', /chroma must be one of/],
  ["mt_invert(a, offX=5)", /offX must be from 0 to 4/],
  ["mt_average(a, b.ConvertBits(10))", /clips must agree in size and bit depth/],
  ["mt_merge(a, b, b.ExtractY(), U=3)", /clip 3 must have a U plane/],
  ["mt_invert(a.ConvertToYUY2())", /must be planar/],
  ['mt_luts(a, b, expr="y")', /pixels must have 1 to/],
  ["mt_gradient(a, b)", /needs planes of 16x16/],
  ['mt_polish("(x + ")', /infix must have a value at its end/],
])("%s is refused", (call, message) => {
  expect(() => evaluate(call, flats("YV12"))).toThrow(message);
});
