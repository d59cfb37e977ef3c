import { bytesOf } from "@framefarm/core";
import { expect, test } from "vitest";
import { ffmpeg } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, firstFrame, withScript } from "../../../../tests/support/scripts.ts";

const folder = folderWith();
ffmpeg(folder, "-f lavfi -i testsrc2=s=96x64 -frames:v 1 in.y4m");

test.each([
  ['50, 30, "LANCZOS"', "50:30:flags=lanczos", "yuv420p"],
  ['height=128, resizer="bilinear", colorspace="YUV422P10"', "96:128:flags=bilinear", "yuv422p10le"],
])("SWScale(%s) equals ffmpeg's scale", (args, scale, format) => {
  const flags = `+bitexact+accurate_rnd:in_v_chr_pos=128:out_v_chr_pos=${format === "yuv420p" ? 128 : 0}`;
  const expected = ffmpeg(folder, `-i in.y4m -vf scale=${scale}${flags} -pix_fmt ${format} -f rawvideo -`);
  const text = `FFVideoSource("in.y4m").SWScale(${args})`;
  expect(withScript(text, ({ planes }) => Buffer.concat(planes(0).map(bytesOf)), { folder }).equals(expected)).toBe(
    true,
  );
});

test("RGB becomes limited-range BT.601", () => {
  const text = 'BlankClip(width=8, height=8, color=$ff0000).SWScale(colorspace="YV24")';
  expect(firstFrame(text).map((plane) => plane[0])).toEqual([81, 90, 240]);
  expect(evaluate(text).video.firstProps.get("_Matrix")).toEqual([5n]);
});

test.each([
  ['BlankClip(pixel_type="YV12").SWScale(33)', /width must be even/],
  ['BlankClip(pixel_type="YUV444PS").SWScale(32)', /clip cannot be YUV444PS/],
])("%s is refused", (text, message) => expect(() => evaluate(text)).toThrow(message));
