import fc from "fast-check";
import { expect, test } from "vitest";
import { ENCODER_OPTIONS, spellEncoderOptions } from "./encoder-options.ts";
import { keyframeInterval } from "./keyframes.ts";
import { checkFrameOptions, OutputError, resolveOutput } from "./output-format.ts";
import { outputWithin } from "./zones.ts";

const zone = (start, end, settings = { crf: 10 }) => ({ start, end, ...settings });

test.each([
  [{ encoderOptions: { "dump-yuv": "a" } }, /h264 has no encoder option "dump-yuv": use keyint, /],
  [{ encoderOptions: { constructor: 1 } }, /no encoder option "constructor"/],
  [{ encoderOptions: { me: "hex:ref=1" } }, /me for h264 must be dia, hex, umh, esa or tesa/],
  [{ encoderOptions: { ref: "2" } }, /ref for h264 must be a whole number from 1 to 16/],
  [{ encoderOptions: { ref: 1.5 } }, /ref for h264 must be a whole/],
  [{ encoderOptions: { qcomp: 2 } }, /qcomp for h264 must be a number from 0.5 to 1 \(got 2\)/],
  [{ encoderOptions: { mbtree: 1 } }, /mbtree for h264 must be true or false/],
  [{ zones: [zone(5, 9), zone(0, 6)] }, /zone of frames 5 to 8: it overlaps frames 0 to 5/],
  [{ zones: [zone(0), zone(7, 9)] }, /overlaps frames 0 to the end/],
  [{ zones: [zone(5, 5)] }, /the end of a zone must be after its start/],
  [{ zones: [zone(0, 5, {})] }, /must set crf, preset or an encoder option/],
  [{ zones: [zone(0, 5, { crf: 99 })] }, /zone of frames 0 to 4: crf for h264 must be/],
  [{ zones: [zone(0, 5, { encoderOptions: { bframes: 1 } })] }, /bframes changes the codec header/],
  [{ codec: "ffv1", zones: [zone(0, 5)] }, /ffv1 takes no zones/],
  [{ zones: Array.from({ length: 257 }, (_, i) => zone(i, i + 1)) }, /may have 256 zones/],
])("settings that are not allowed are refused by name (%#)", (asked, message) => {
  expect(() => resolveOutput(asked)).toThrow(message);
});

test.each([
  [{ range: { start: -1 } }, /start of the range must be at least 0/],
  [{ minChunkFrames: 0 }, /minChunkFrames must be at least 1/],
  [{ minChunkFrames: 10, maxChunkFrames: 19 }, /maxChunkFrames must be at least twice/],
  [{ chunkFrames: 5, maxChunkFrames: 9 }, /leave out maxChunkFrames/],
])("%j is refused", (options, message) => {
  expect(() => checkFrameOptions(options)).toThrow(message);
});

test("whatever value is accepted reaches the encoder as one plain word", () => {
  const names = Object.entries(ENCODER_OPTIONS).flatMap(([codec, rules]) => Object.keys(rules).map((n) => [codec, n]));
  const texts = fc.string({ unit: fc.constantFrom("hex", "film", "1", ":", "=", ",", "/", "\\", " ") });
  const values = fc.oneof(texts, fc.double(), fc.nat(20), fc.boolean());
  fc.assert(
    fc.property(fc.constantFrom(...names), values, ([codec, name], value) => {
      let spelt;
      try {
        spelt = spellEncoderOptions(codec, { [name]: value });
      } catch (error) {
        return error instanceof OutputError;
      }
      const words = [...spelt.own, ...Object.entries(spelt.direct).map((pair) => pair.join("="))];
      return /^[\w-]+=[\w.-]+$/.test(words.join(":"));
    }),
    { numRuns: 1000 },
  );
});

test("a part of the clip sees only its own zones, counted from its start", () => {
  const output = resolveOutput({ zones: [zone(30), zone(5, 15)] });
  expect(outputWithin(output, { start: 10, end: 40 }).zones).toEqual([zone(0, 5), zone(20, 30)]);
  expect(outputWithin(output, { start: 20 }).zones).toEqual([zone(10)]);
  expect(outputWithin(output, { start: 15, end: 30 })).toEqual(resolveOutput({}));
});

test("a short last group of pictures is shared among the others", () => {
  const intervals = [1, 240, 359, 360, 500, 700].map((frames) => keyframeInterval({ num: 24, den: 1 }, frames));
  expect(intervals).toEqual([240, 240, 359, 240, 250, 240]);
  expect([240, 359, 500].map((frames) => keyframeInterval({ num: 24, den: 1 }, frames, "av1"))).toEqual([
    240, 368, 256,
  ]);
});
