import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";

const [W, H, FRAMES] = [37, 5, 6];
const [G, B, R, A] = [0, 1, 2, 3];
const given = { a: noiseClip("RGB32", W, H, 1, FRAMES), b: noiseClip("RGB32", W, H, 2, FRAMES) };
const framesOf = (text, options) =>
  withScript(
    text,
    ({ planes, video }) => Array.from({ length: video.frames }, (_, n) => planes(n).map((plane) => [...plane])),
    { given, ...options },
  );
const [as, bs] = [framesOf("a"), framesOf("b")];
const [a, b] = [as[0], bs[0]];
const picture = (text) => firstFrame(text, { given });
const model = (sample) => a.map((plane, p) => plane.map((_, i) => Math.max(0, Math.min(sample(p, i), 255))));
const colorOf = (color) => `BlankClip(9, 1, 1, "RGB24", color=$${color})`;
const rgbOf = (text, n = 0) => withScript(text, ({ planes }) => [R, G, B].map((p) => planes(n)[p][0]));

function expectNear(actual, expected, tolerance) {
  const wanted = expected.flat(2);
  expect(actual.flat(2)).toHaveLength(wanted.length);
  expect(Math.max(...actual.flat(2).map((value, i) => Math.abs(value - wanted[i])))).toBeLessThanOrEqual(tolerance);
}

test.each([
  ["add", (x, y) => x + y],
  ["subtract", (x, y) => x - y],
  ["sub rev", (x, y) => y - x],
  ["multiply", (x, y) => (x * y) / 255],
  ["divide", (x, y) => (y === 0 ? 0 : (x / y) * 255)],
  ["max", Math.max],
  ["min", Math.min],
])("VBlend by %s", (equation, combine) => {
  const expected = model((p, i) => combine((a[p][i] * (255 - b[A][i])) / 255, b[p][i] * 0.75) - 0.5);
  expectNear(picture(`VBlend(a, b, "alpha inv 2", "value 0.75", "${equation}")`), expected, 0.501);
});

test("VBlend moves and weighs each component by its own settings", () => {
  const call = `a.VBlend(b, "value 1", "value 0", "add", x_offset1=2, y_offset1_r=-1, border_color1=$40102030,
    factor1_b="value 0", factor2_b="green 1")`.replace("\n", "");
  const moved = (p, i, up) => (i % W < 2 || i + up * W >= W * H ? [0x20, 0x30, 0x10, 0xbf][p] : a[p][i - 2 + up * W]);
  const expected = model((p, i) =>
    p === B ? Math.floor((b[B][i] * moved(G, i, 0)) / 255) : moved(p, i, p === R ? 1 : 0),
  );
  expect(picture(call)).toEqual(expected);
});

test.each(["clamp", "wrap", "color"])("VBlur with %s edges", (edge) => {
  const line = (read, at, size, fill, weights) => {
    const outside = {
      clamp: (k) => read(k < 0 ? 0 : size - 1),
      wrap: (k) => read((k + 9 * size) % size),
      color: () => fill,
    };
    const sample = (k) => (k >= 0 && k < size ? read(k) : outside[edge](k));
    const sum = weights.reduce((total, w, d) => total + w * (d ? sample(at - d) + sample(at + d) : sample(at)), 0);
    return sum / (2 * weights.reduce((x, y) => x + y) - weights[0]);
  };
  const gaussian = [0, 1, 2, 3].map((d) => Math.exp(-(d ** 2) / (2 * (4 / 3) ** 2)));
  const across = model((p, i) => line((k) => a[p][i - (i % W) + k], i % W, W, [2, 3, 1, 255][p], gaussian));
  expectNear(picture(`a.VBlur(4, 0, "${edge}", x_color=$010203)`), across, 0.501);
  const polynomial = [0, 1, 2, 3, 4, 5, 6].map((d) => (d % 2 ? 0 : 0.25 + 0.75 * (1 - d / 8) ** 2));
  const down = model((p, i) => line((k) => a[p][(i % W) + k * W], Math.floor(i / W), H, p === A ? 255 : 0, polynomial));
  const shape = 'y_function="polynomial", y_polynomial_power=2, y_polynomial_intercept=0.25';
  expectNear(picture(`a.VBlur(0, 8, y_edge="${edge}", y_interval=2, ${shape})`), down, 0.501);
});

test("VBlur shares a sample between two pixels", () => {
  const dot = clipOf("RGB24", 7, 1, (x) => (x === 3 ? 240 : 0));
  const call = 'dot.VBlur(2, 0, x_interval=1.5, x_function="polynomial", x_polynomial_intercept=1)';
  expect(firstFrame(call, { given: { dot } })[0]).toEqual([0, 40, 40, 80, 40, 40, 0]);
});

test("VChannel", () => {
  expect(picture("a.VChannel(red=255)")).toEqual(model((p, i) => [0, 0, a[R][i], 255][p]));
  expect(picture("a.VChannel(red=9, hue=512)")).toEqual(model((p, i) => [a[G][i], 0, 0, 255][p]));
  expect(picture("a.VChannel(255, 128, per_component=true)")).toEqual(
    model((p, i) => [Math.min(a[G][i], 128), 0, a[R][i], a[A][i]][p]),
  );
  const share = (i) => (a[R][i] + Math.max(0, a[G][i] - 127)) / 765;
  expectNear(
    picture("a.VChannel(255, 128, color_full=$0000ff, alpha_empty=0, normalize=false, maximize=true)"),
    model((p, i) => [128, 0, 255, 0][p] * (1 - share(i)) + [0, 255, 0, 255][p] * share(i) - 0.5),
    0.501,
  );
  expect(rgbOf(`${colorOf("ffffff")}.VChannel(hue=-1408, saturation=255, value=200)`)).toEqual([200, 100, 0]);
});

test.each([
  ["add", (x, y) => x + y],
  ["max", Math.max],
  ["min", Math.min],
  ["mult", (x, y) => x * y],
  ["mult_sqrt", (x, y) => Math.sqrt(x * y)],
  ["mult_sqrt_inv", (x, y) => 1 - Math.sqrt(1 - x * y)],
])("VCompare by %s", (method, combine) => {
  const total = (part) => part(R) + part(G) + part(B);
  const expected = model((p, i) => {
    const difference = total((c) => Math.abs(a[c][i] - b[c][i])) / total((c) => Math.max(b[c][i], 255 - b[c][i]));
    const ramp = Math.max(0, Math.min((difference * 255 - 50.1) / 100, 1));
    const share = ramp && 0.2 + 0.7 * ramp;
    const front = 0.75 * 255 * combine((a[p][i] / 255) * 0.9, (b[p][i] / 255) * 0.5) + 0.25 * 255;
    return p === A ? a[A][i] : [0x20, 0x30, 0x10][p] * (1 - share) + front * share;
  });
  const front = `fg_alpha=0.25, fg_video1_alpha=0.9, fg_video2_alpha=0.5, fg_method="${method}"`;
  expectNear(picture(`a.VCompare(b, 50.1, 150.1, 0.2, 0.9, 1, $102030, ${front})`), expected, 0.501);
});

test("VCompare's colour scale follows the difference, and fluctuates", () => {
  const scale = (other, more = "") =>
    `${colorOf("000000")}.VCompare(to=${colorOf(other)}, diff_max=0, fg_method="color"${more})`;
  expect(rgbOf(scale("000000"))).toEqual([255, 0, 0]);
  expect(rgbOf(scale("555555"))).toEqual([0, 255, 0]);
  expect(rgbOf(scale("aaaaaa", ", fg_cs_saturation_min=0.8, fg_cs_saturation_max=0.8"))).toEqual([51, 51, 255]);
  const reds = (shape) => {
    const text = scale("000000", `, fluctuations="# Dims it.\n FG_cs_value_min: ${shape}"`);
    return [0, 1, 2, 3].map((n) => rgbOf(text, n)[0]);
  };
  expect(reds("poly_loop, 4, 1, 0, 0.8")).toEqual([51, 102, 153, 0]);
  expect(reds("poly_reverse, 4, 0, 0, 0.8, 2")).toEqual([0, 51, 204, 51]);
  expect(reds("sine, 4, 0, 0.4, 0.8")).toEqual([102, 153, 102, 51]);
  expect(reds("poly_smooth, 4, 0, 0.4, 0.8, 2")).toEqual([102, 153, 102, 51]);
});

test("VGetPixel counts rows from the bottom", () => {
  const [at, get] = [3 * W + 4, (text) => evaluate(text, { given })];
  const rgb = (as[2][R][at] << 16) | (as[2][G][at] << 8) | as[2][B][at];
  expect(get("a.VGetPixel(2, 4, 1)")).toBe(BigInt(rgb));
  expect(get("a.VGetPixel(2, 4, 1, true)")).toBe(BigInt((as[2][A][at] << 24) | rgb));
  expect(get(`${colorOf("123456")}.VGetPixel(99, 99, -9, true) == $ff123456`)).toBe(true);
});

test("VMostCommon agrees with counting every pair", () => {
  const coarse = clipOf("RGB24", W, H, (x, y, p) => (a[p][y * W + x] >> 6) * 85);
  const pixels = (planes) => planes[0].map((_, i) => [B, G, R].map((p) => planes[p][i]));
  const check = (name, columns, rows, range) => {
    const run = (text) => pixels(firstFrame(text, { given: { ...given, coarse } }));
    const blockOf = (i) => {
      const part = (at, size, count) => Math.ceil(((at + 1) * count) / size) - 1;
      return (rows - 1 - part(H - 1 - Math.floor(i / W), H, rows)) * columns + part(i % W, W, columns);
    };
    const all = run(name);
    const winners = Array.from({ length: columns * rows }, (_, block) => {
      const own = all.filter((_, i) => blockOf(i) === block);
      const votes = (color) => own.filter((other) => other.every((v, c) => Math.abs(v - color[c]) <= range)).length;
      const ranked = own.map((color) => ({ color, votes: votes(color), key: color.reduce((x, y) => x * 256 + y) }));
      return ranked.sort((x, y) => y.votes - x.votes || x.key - y.key)[0].color;
    });
    expect(run(`${name}.VMostCommon(${columns}, ${rows}, ${range}, true)`)).toEqual(winners);
    expect(run(`${name}.VMostCommon(${columns}, ${rows}, ${range})`)).toEqual(all.map((_, i) => winners[blockOf(i)]));
  };
  const count = fc.integer({ min: 1, max: 4 });
  const examples = [
    ["coarse", 1, 1, 0],
    ["a", 1, 1, 60],
  ];
  fc.assert(fc.property(fc.constantFrom("a", "coarse"), count, count, fc.nat(255), check), { numRuns: 12, examples });
});

test("VMostCommon finds the densest colour among thousands", () => {
  const large = noiseClip("RGB24", 64, 40, 5);
  const [greens, blues, reds] = firstFrame("large", { given: { large } });
  const near = (i, j) => [greens, blues, reds].every((plane) => Math.abs(plane[i] - plane[j]) <= 30);
  const ranked = greens.map((_, i) => ({ i, votes: greens.reduce((votes, _, j) => votes + near(i, j), 0) }));
  const [{ i }] = ranked.sort((x, y) => y.votes - x.votes || blues[x.i] - blues[y.i] || greens[x.i] - greens[y.i]);
  expect(firstFrame("large.VMostCommon(1, 1, 30, true)", { given: { large } })).toEqual([
    [greens[i]],
    [blues[i]],
    [reds[i]],
  ]);
});

test("VNoClear follows the manual's formula", () => {
  let state = model((p) => [0x20, 0x30, 0x10, 0x80][p]);
  const expected = as.map((frame) => {
    const behind = (p, i) => state[p][i] * 0.7 + [0, 0x40, 0xff, 0xc0][p] * 0.3;
    state = model((p, i) => behind(p, i) * (1 - frame[A][i] / 255) + (frame[p][i] * frame[A][i]) / 255);
    return state;
  });
  expectNear(framesOf("a.VNoClear($80102030, $c0ff0040, 0.3)"), expected, 0.501);
});

test.each([
  ["150", true, [150, 150, 150, 150], []],
  ["200, true, ignore_green=true", true, [undefined, 200, 200, 200], [B, R, A]],
  ["false, 60, 90, threshold_alpha=0, normalize_blue=true", false, [90, 90, 60, 0], [B]],
])("VSimilar(%s)", (args, grouped, thresholds, relative) => {
  let held = a;
  const expected = as.map((frame) => {
    const differs = (p, i) =>
      255 * Math.abs(frame[p][i] - held[p][i]) >=
      thresholds[p] * (relative.includes(p) ? Math.max(held[p][i], 255 - held[p][i]) : 255);
    const renewed = (p, i) => thresholds[p] === undefined || (grouped ? [G, B, R, A] : [p]).some((c) => differs(c, i));
    held = model((p, i) => (renewed(p, i) ? frame : held)[p][i]);
    return held;
  });
  expect(framesOf(`a.VSimilar(${args})`)).toEqual(expected);
});

test("VNoise mixes by the manual's ranges, and leaves alpha alone", () => {
  expect(picture("a.VNoise(100, 0, 255)")).toEqual(
    model((p, i) => (p === A ? a[p][i] : Math.floor((a[p][i] * 155) / 255) + 100)),
  );
  const flat = 'BlankClip(1, 100, 100, "RGB24")';
  for (const call of ["VNoise(255, 255, 10, 19)", "VNoise(10, 19, 255, 255)"]) {
    const [green, blue] = firstFrame(`${flat}.${call}`);
    expect(blue).toEqual(green);
    const counts = Array.from({ length: 10 }, (_, i) => green.filter((value) => value === 10 + i).length);
    expect(counts.reduce((x, y) => x + y)).toBe(10_000);
    // The standard deviation is 30.
    expectNear(counts, Array(10).fill(1000), 130);
  }
});

test("VNoise depends on seed and frame number alone", () => {
  const noise = (seed, more = "", options = {}) =>
    framesOf(`a.FreezeFrame(0, 5, 0).VNoise(seed=${seed})${more}`, options);
  const frames = noise(7);
  expect(new Set([...frames, ...noise(8)].map(String)).size).toBe(2 * FRAMES);
  expect(noise(7, ".Reverse()").reverse()).toEqual(frames);
  expect(noise(-1, "", { started: { at: new Date(7), utcOffsetMinutes: 0 } })).toEqual(frames);
});

test("VCache and MArchitecture", () => {
  expect(framesOf("a\nVCache(cache_size=100, before=99)")).toEqual(as);
  expect(evaluate("MArchitecture()")).toBe("x64");
});

test.each([
  ["a.ConvertToYV24().VNoise()", /VNoise: clip must be RGB24, RGB32, RGBP or RGBAP \(got YV24\)/],
  ["a.ConvertToRGB24().VNoClear()", /clip must be RGB32 or RGBAP/],
  ['VBlend(a, b, "color 1", "color 2")', /equation must be given/],
  ['VBlend(a, b, "value 2", "color", "add")', /factor1 must be "value" and a number from 0 to 1/],
  ["VCompare(a, b.Crop(1, 0, 0, 0))", /to must be 37x5/],
  ['VCompare(a, b, fluctuations="fg_cs_hue_min: sine, 0")', /fluctuations must give a period other than 0/],
  ['a.VBlur(x_edge="mirror")', /x_edge must be one of "clamp", "wrap", "color"/],
])("%s is an error", (text, message) => {
  expect(() => evaluate(text, { given })).toThrow(message);
});
