import { addon } from "@framefarm/native";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ffmpeg } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, firstFrame, withScript } from "../../../../tests/support/scripts.ts";

const folder = folderWith();
ffmpeg(folder, "-f lavfi -i testsrc2=s=96x64 -frames:v 4 -c:v mpeg4 -q:v 20 blocky.avi");
ffmpeg(folder, "-i blocky.avi blocky.y4m");

describe.skipIf(addon().postprocessingProblem("lb"))("with libpostproc", () => {
  test.each(["hb/vb/fq:20", "lb", "md", "tn:64:128:256"])("%s equals ffmpeg's pp", (pp) => {
    const expected = ffmpeg(folder, `-i blocky.y4m -vf pp=${pp.replaceAll(":", "|")}/be -f rawvideo -`);
    const size = expected.length / 4;
    for (const text of [`FFVideoSource("blocky.y4m").FFPP("${pp}")`, `FFVideoSource("blocky.avi", pp="${pp}")`]) {
      const last = withScript(text, ({ planes }) => Buffer.concat(planes(3)), { folder });
      expect(last.equals(expected.subarray(3 * size)), text).toBe(true);
    }
  });

  test("a flat picture of any size stays as it is", () => {
    const side = fc.integer({ min: 1, max: 20 }).map((quarter) => 4 * quarter);
    const format = fc.constantFrom("YV12", "YUY2", "YV411", "YUV9", "Y8", "YUVA444");
    const check = (width, height, type) => {
      const blank = `BlankClip(width=${width}, height=${height}, pixel_type="${type}", color_yuv=$506070)`;
      expect(firstFrame(`${blank}.FFPP("hb/vb/fq:10")`)).toEqual(firstFrame(blank));
    };
    fc.assert(fc.property(side, side, format, check), { numRuns: 25 });
  });

  test("pp warns that it lacks the quantizers", () => {
    const warnings = [];
    evaluate('FFVideoSource("blocky.avi", pp="de")', { folder, warn: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining('"de/fq:8"')]);
  });

  test.each([
    ['BlankClip(pixel_type="YV12").FFPP("sparkle")', /pp must list libpostproc's filters/],
    ['BlankClip(pixel_type="YV12").FFPP("lb,al:f")', /cannot use autolevels/],
    ['BlankClip().FFPP("lb")', /needs 8-bit YUV or Y8 \(got RGB32\)/],
  ])("%s is refused", (text, message) => expect(() => evaluate(text)).toThrow(message));
});
