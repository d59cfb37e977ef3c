import { operation } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { flat } from "../../../../tests/support/colors.ts";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

test.each([
  ["YV24", [0, 0, 255], "", [16, 16, 240]],
  ["YV24", [0, 0, 255], "coring=false", [0, 0, 255]],
  ["Y8", [26], "cont=2, bright=3.5", [40]],
  ["Y8", [26], "cont=2, bright=3.5, realcalc=true", [39]],
  ["Y8", [26], "cont=2, coring=false", [52]],
  ["Y10", [60_000], "cont=0.5, coring=false", [512]],
  ["YUVA444P16", [8192, 33_768, 32_768, 5], "hue=90, sat=2, bright=1", [8448, 32_768, 30_768, 5]],
  ["YUV444PS", [0.5, 0.125, -0.375], "sat=2, bright=64, coring=false", [0.75, 0.25, -0.5]],
  // The hue is 45 degrees, and both ends belong to a range.
  ["YV24", [99, 148, 148], "sat=0, startHue=45, endHue=50", [99, 128, 128]],
  ["YV24", [99, 148, 148], "sat=0, startHue=300, endHue=45", [99, 128, 128]],
  ["YV24", [99, 148, 148], "sat=0, startHue=46, endHue=44", [99, 148, 148]],
  // 50% is 59.5 steps from grey, and the feather 16: 68 lies 17/32 of the way across.
  ["YV24", [99, 196, 128], "sat=0, maxSat=50", [99, 128 + 36, 128]],
  ["YV24", [99, 196, 128], "sat=0, maxSat=50, interp=0", [99, 196, 128]],
  ["YV24", [99, 128, 180], "sat=0, minSat=50", [99, 128, 128 + 24]],
])("%s %j through Tweak(%s)", (type, colors, args, expected) => {
  expect(firstFrame(`Flat.Tweak(${args})`, flat(type, colors)).flat()).toEqual(expected);
});

test("dither keeps fractions in the mean", () => {
  const planes = firstFrame("Flat.Tweak(bright=0.25, sat=0.25, dither=true)", flat("YV24", [99, 130, 126], 16));
  expect(planes.map((plane) => plane.reduce((sum, value) => sum + value) / 256)).toEqual([99.25, 128.5, 127.5]);
});

test("every target gives the same bits", () => {
  const between = (min, max) => fc.integer({ min, max });
  const settings = fc.record(
    {
      hue: between(-400, 400),
      sat: between(0, 30).map((tenths) => tenths / 10),
      cont: between(0, 20).map((tenths) => tenths / 10),
      startHue: between(0, 359),
      minSat: between(0, 50),
      maxSat: between(51, 150),
      interp: between(0, 32),
      coring: fc.boolean(),
      dither: fc.boolean(),
      realcalc: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  const types = fc.constantFrom("YV24", "YUV444P10", "YUVA444P16", "YUV444PS");
  fc.assert(
    fc.property(types, between(1, 90), settings, fc.nat(), (type, width, chosen, seed) => {
      const script = `Noise.Crop(1, 0, 0, 0).Tweak(${Object.entries(chosen).map((pair) => pair.join("="))})`;
      const given = { Noise: noiseClip(type, width + 1, 3, seed) };
      expect(withScript(script, ({ planes }) => onEveryTarget(planes), { given })[2]).toHaveLength(3 * width);
    }),
  );
});

test.each([
  ["Y8", 256],
  ["Y10", 1024],
])("the table kernel finds each entry for %s, and the last for samples above the peak", (type, size) => {
  const table = Uint16Array.from({ length: size }, (_, i) => (77 * i + 5) % size);
  const check = ({ video, planes }) => {
    const [mapped] = onEveryTarget(() => planes(0, video.through(operation("lookup", () => ({ planes: [table] })))));
    expect(mapped).toEqual(planes()[0].map((sample) => table[Math.min(sample, size - 1)]));
  };
  withScript("Ramp", check, { given: { Ramp: clipOf(type, 1101, 2, (x, y) => x + 60_000 * y) } });
});

test.each([
  ["RGB24", "", /must be YUV or greyscale/],
  ["Y8", "sat=2", /need chroma/],
  ["YV24", "startHue=360", /startHue must be at least 0 and less than 360/],
  ["YV24", "endHue=0", /endHue must be more than 0/],
  ["YV24", "minSat=60, maxSat=60", /minSat must be less than maxSat/],
])("%s through Tweak(%s) is refused", (type, args, message) => {
  expect(() => evaluate(`Flat.Tweak(${args})`, flat(type, [0, 0, 0]))).toThrow(message);
});
