import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/scripts.ts";
import { describeFrame } from "./info.ts";

test("Info's lines", () => {
  const text = describeFrame(evaluate('BlankClip(50, 720, 576, "YUV420P10", fps=25, audio_rate=48000)'), 50, 26);
  expect(text).toContain("Frame:       26 of 50\nTime: 00:00:01.040 of 00:00:02.000\nColorSpace: YUV420P10");
  expect(text).toContain("Audio length: 96000 samples. 00:00:02.000");
});

test.each([
  ["BlankClip(width=0).Info", { width: 640, height: 480, frames: 240 }],
  // An H of Arial Bold is 1479/2288 of the size wide; 9 pixels are added, and the sides rounded up to 8 and 2.
  ['MessageClip("HHHH")', { width: 72, height: 34, frames: 240 }],
  ['MessageClip("HHHH", 500, 21, shrink=true)', { width: 40, height: 20 }],
  ['Version(clip=BlankClip(7, 64, 32, "YV12"))', { width: 64, height: 32, frames: 7, format: { name: "YV12" } }],
])("%s", (script, expected) => {
  expect(evaluate(script).video).toMatchObject(expected);
});
