import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { clipOf, evaluate, withScript } from "../../../../tests/support/scripts.ts";
import { expectSamePicture, inkOf } from "../../../../tests/support/text.ts";
import { Timecodes } from "./timecodes.ts";

const BLANK = 'BlankClip(50, 160, 48, "YV12", fps=25)';

test.each([
  [25, 90_000, "01:00:00:00"],
  [29.97, 1799, "00:00:59:29"],
  [29.97, 1800, "00:01:00:02"],
  [29.97, 17_982, "00:10:00:00"],
  [30_000 / 1001, 107_892, "01:00:00:00"],
  [59.94, 3600, "00:01:00:04"],
  [119.88, 7200, "00:01:00:008"],
  [23.976, 1001, "00:00:41:19"],
])("at %d fps frame %d is %s", (fps, frame, timecode) => {
  expect(new Timecodes(fps).of(frame)).toBe(timecode);
});

test("an offset gives the frame that shows it", () => {
  fc.assert(
    fc.property(fc.constantFrom(24, 29.97, 59.94, 119.88), fc.nat(5_000_000), (fps, frame) => {
      const timecodes = new Timecodes(fps);
      expect(timecodes.frameAt(timecodes.of(frame))).toBe(frame);
    }),
  );
});

test.each([
  ['ShowSMPTE(offset="10:00:00:24")', 'Subtitle("10:00:01:02", y=40, align=5, size=24)'],
  ["ShowTime(offset_f=25)", 'Subtitle("00:00:01.120", y=40, align=5, size=24)'],
  ["ShowFrameNumber(offset=9, x=4, y=30)", 'Subtitle("00012", 4, 30, align=4, size=24)'],
  ["ShowFrameNumber(scroll=true)", 'Subtitle("00003", 159, 46, align=6, size=24)'],
  ["ShowFrameNumber(offset=-4)", "Trim(0, 0)"],
  [
    'propSet("b", [1, 2]).propShow(props=["^[ab]$", "_ColorRange"])',
    'Text(e"_ColorRange = 1 = limited\\nb = [1, 2]", size=16)',
  ],
  ['ScriptClip("Invert", show=true)', 'Subtitle("Invert", y=2, align=8, size=9, text_color=$a0a0a0)'],
  ['ConditionalReader("v.txt", "v", true)', 'Subtitle("7", y=2, align=8, size=10, text_color=$a0a0a0)'],
  [
    `ConditionalSelect("0", ${BLANK}, show=true)`,
    'Subtitle("Expression Result:0", y=2, align=8, size=9, text_color=$a0a0a0)',
  ],
  [
    `ConditionalFilter(${BLANK}, ${BLANK}, "current_frame", ">", "5", true)`,
    'Subtitle("Left side Conditional Result:3\\nRight side Conditional Result:5\\nEvaluate result: FALSE", y=2, lsp=0, align=8, size=9, text_color=$a0a0a0)',
  ],
])("frame 3 of %s", (filter, model) => {
  expectSamePicture(`${BLANK}.${filter}`, `${BLANK}.${model}`, 3, { folder: folderWith({ "v.txt": "Type int\n3 7" }) });
});

test("the column of numbers is on the side of the parity", () => {
  expect(inkOf("ShowFrameNumber")).toMatchObject({ right: 399, bottom: 287 });
  expect(inkOf("AssumeTFF.ShowFrameNumber").left).toBe(2);
});

test.each([
  ["YV12", (y) => Array(128).fill(y)],
  [
    "RGB24",
    (y) =>
      Array(128)
        .fill([73 - y, 23 - y, 123 - y])
        .flat(),
  ],
  [
    "YUY2",
    (y) =>
      Array(64)
        .fill([y, y + 50, y, y + 100])
        .flat(),
  ],
])("the CRC of %s is gzip's", (type, row) => {
  const bytes = Uint8Array.from(Array.from({ length: 24 }, (_, y) => row(y)).flat());
  const crc = gzipSync(bytes).subarray(-8).readUInt32LE().toString(16).toUpperCase().padStart(8, "0");
  const given = { Ramp: clipOf(type, 128, 24, (_x, y, plane) => y + 50 * plane) };
  expectSamePicture("Ramp.ShowCRC32(x=0, y=20)", `Ramp.Subtitle("${crc}", 0, 20, align=4, size=24)`, 0, { given });
});

test("text that changes on every frame holds a bounded number of kernels", () => {
  withScript('BlankClip(600, 64, 32, "Y8").ShowFrameNumber', ({ planes, host }) => {
    for (let n = 0; n < 600; n++) planes(n);
    expect(host.engine.kernels.size).toBeLessThan(80);
  });
});

test.each([
  ["ShowSMPTE(12.5)", /fps must be a whole number/],
  ['ShowSMPTE(offset="00:00:00:25")', /offset must be from "00:00:00:00" to "99:59:59:24"/],
  ["ShowFrameNumber(x=1)", /needs both x and y/],
  ['propShow(props="^($")', /props must hold names or regular expressions/],
])("%s is refused", (filter, message) => {
  expect(() => evaluate(`${BLANK}.${filter}`)).toThrow(message);
});
