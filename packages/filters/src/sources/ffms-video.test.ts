import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ffmpeg } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import {
  makeSoftTelecine,
  makeVariableRate,
  numbered,
  numbersShown,
} from "../../../../tests/support/numbered-frames.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";

const folder = folderWith();
const here = { folder };
makeVariableRate(folder, "vfr.mkv");
makeSoftTelecine(folder, "film.m2v");
const TAGS = "-colorspace bt709 -color_range tv";
ffmpeg(folder, `${numbered(8)},setsar=4/3 -f lavfi -i sine=d=1 -ac 2 -c:v mpeg4 -g 4 -q:v 1 ${TAGS} -c:a flac gop.mkv`);

describe("fpsnum", () => {
  // The nearest frame, and the later of two; the clip lasts 600 ms × 10/9.
  test.each([
    ["fpsnum=10", [0, 3, 5, 6, 7, 8, 9]],
    ["fpsnum=50, fpsden=2", [0, 1, 2, 3, 4, 5, 5, 6, 6, 7, 7, 7, 8, 8, 9, 9, 9]],
  ])("%s", (args, numbers) => expect(numbersShown(`FFVideoSource("vfr.mkv", ${args})`, here)).toEqual(numbers));

  test("leaves a constant rate", () => {
    const { video } = evaluate('FFMS2("vfr.mkv", fpsnum=60000, fpsden=2002)', here);
    expect([video.fps, video.timing]).toEqual([{ num: 30_000, den: 1001 }, undefined]);
  });
});

test("timecodes are written in format v2", () => {
  evaluate('FFVideoSource("vfr.mkv", fpsnum=25, timecodes="times.txt")', here);
  const times = [0, 40, 80, 120, 160, 200, 300, 400, 500, 600].map((ms) => `${ms}.00\n`);
  expect(readFileSync(join(folder, "times.txt"), "utf8")).toBe(`# timecode format v2\n${times.join("")}`);
});

test.each([
  [1, 30_000, [0, 0, 1, 2, 3, 4, 4, 5, 6, 7], [0, 1, 2, 2, 3, 4, 5, 6, 6, 7]],
  [2, 24_000, [0, 1, 2, 3, 4, 5, 6, 7], [0, 1, 2, 3, 4, 5, 6, 7]],
])("rffmode=%i", (mode, num, top, bottom) => {
  const text = `FFVideoSource("film.m2v", rffmode=${mode})`;
  expect([numbersShown(text, here), numbersShown(text, here, 1)]).toEqual([top, bottom]);
  expect(evaluate(text, here).video.fps).toEqual({ num, den: 1001 });
});

describe("variables", () => {
  test("describe the source, under its prefix", () => {
    const names = "FFSAR_NUM FFSAR_DEN FFSAR FFCOLOR_SPACE FFCOLOR_RANGE FFCROP_TOP FFCHANNEL_LAYOUT".split(" ");
    const text = `FFMS2("gop.mkv", atrack=-1, varprefix="a")\nreturn [FFVAR_PREFIX, a${names.join(", a")}]`;
    expect(evaluate(text, here)).toEqual(["a", 4n, 3n, 4 / 3, 1n, 1n, 0n, 3n]);
  });

  const logged = (source, after) =>
    withScript(
      `${source}\nScriptClip("""propSet("seen", Chr(FFPICT_TYPE) + String(FFVFR_TIME))""", after_frame=${after})`,
      ({ video, host }) => {
        const seen = [0, 1, 4, 3].map((n) => {
          const { props } = video.frame(n);
          host.engine.endTurn();
          return props.get("seen")[0];
        });
        return { seen, history: host.runTime.history };
      },
      here,
    );

  test("follow the frame, without making it depend on earlier ones", () => {
    expect(logged('FFVideoSource("gop.mkv")', true)).toEqual({
      seen: ["I0", "P40", "I160", "P120"],
      history: undefined,
    });
    expect(logged('FFVideoSource("gop.mkv", fpsnum=25)', true).seen).toEqual(["I-1", "P-1", "I-1", "P-1"]);
  });

  test("are those of the frame before without after_frame, which calls for a replay", () => {
    const { seen, history } = logged('FFVideoSource("gop.mkv")', false);
    expect(seen).toEqual(["I0", "I0", "P40", "I160"]);
    expect(history).toMatch(/reads ffpict_type/);
  });
});

test.each([
  'FFVideoSource("gop.mkv", -1, true, "", -1, 1, "", 1, "", 1, 0, 16, 8, "POINT", "YUV444P8", false, "p")',
  'FFVideoSource("gop.mkv", -1, true, "", -1, 1, 1, "", 0, 0, 16, 8, "POINT", "YV24", "p")',
  'FFmpegSource2("gop.mkv", -1, -1, true, "", -1, 1, "lb", 1, "", 1, true, 16, 8, "POINT", "YV24", 0, -1)',
  'FFMS2("gop.mkv", -1, -1, true, "", -1, 1, 1, "", 1, true, 16, 8, "POINT", "YV24", 0, -1, false, false, 0, 0.5, "p")',
  'FFImageSource("gop.mkv", 16, 8, "POINT", "YV24")',
])("%s", (text) => {
  expect(evaluate(text, here).video).toMatchObject({ width: 16, height: 8, format: { name: "YV24" } });
  expect(numbersShown(text, here)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

test.each([
  ['[FFIndex("gop.mkv"), FFIndex("gop.mkv", indexmask=0, overwrite=true)]', [1n, 2n]],
  ["[FFGetLogLevel(), FFSetLogLevel(16), FFGetLogLevel()]", [-8n, 16n, 16n]],
  ["[FFFormatTime(90061001), FFFormatTime(0), FFFormatTime(-1)]", ["25:01:01.001", "0:00:00.000", "<Unknown>"]],
  [
    "[FFPictType(73), FFSampAR(4, 3), FFColorRange(2), FFColorSpace(99)]",
    ["I (Intra)", "4:3 (1.333)", "Full range", "Unspecified"],
  ],
])("%s", (text, value) => expect(evaluate(text, here)).toEqual(value));

test("FFInfo writes what it is asked to", () => {
  const off = "framenum cfrtime vfrtime colorspace colorrange cropping sar version".replace(/\w+ ?/g, "$&=false,");
  const luma = (args, n) =>
    withScript(
      `FFVideoSource("gop.mkv", width=320, height=64)\nScriptClip("BlankClip(last)", after_frame=true).FFInfo(${off} ${args})`,
      ({ planes }) => Buffer.from(planes(n)[0]).toString("hex"),
      here,
    );
  expect(luma("frametype=false", 0)).toMatch(/^(10)+$/);
  expect(luma("frametype=true", 4)).toBe(luma("frametype=true", 0));
  expect(luma("frametype=true", 1)).not.toBe(luma("frametype=true", 0));
});

test.each([
  ['FFVideoSource("vfr.mkv", timecodes="vfr.mkv")', /timecodes would overwrite "vfr.mkv"/],
  ['FFVideoSource("vfr.mkv", fpsnum=25, fpsden=0)', /fpsden must be from 1/],
  ['FFVideoSource("film.m2v", rffmode=1, fpsnum=25)', /rffmode and fpsnum/],
  ['FFVideoSource("film.m2v", rffmode=1, height=16)', /height must be the file's 32/],
  ['FFVideoSource("vfr.mkv", colorspace="YUV420PS")', /colorspace cannot be YUV420PS/],
  ['FFIndex("gop.mkv", dumpmask=-1)', /dumpmask is not supported/],
])("%s is refused", (text, message) => expect(() => evaluate(text, here)).toThrow(message));
