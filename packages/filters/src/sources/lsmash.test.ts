import fc from "fast-check";
import { expect, test } from "vitest";
import { ffmpeg } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import {
  makeSoftTelecine,
  makeVariableRate,
  numbered,
  numbersShown,
} from "../../../../tests/support/numbered-frames.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const folder = folderWith();
const here = { folder };
makeVariableRate(folder, "vfr.mkv");
makeSoftTelecine(folder, "film.m2v");
const PATTERN = "-f lavfi -i testsrc2=s=96x64:d=0.2";
ffmpeg(
  folder,
  `${numbered(5)} ${PATTERN} -itsoffset 0.5 -f lavfi -i sine=r=8000:d=1 -map 0 -map 1 -map 2 -c:v ffv1 -c:a pcm_s16le three.mkv`,
);

test.each([
  ['LSMASHVideoSource("three.mkv")', 32],
  ['LSMASHVideoSource("three.mkv", track=2)', 96],
  ['LSMASHVideoSource("three.mkv", 0, 0, 2, 10, false, 0, 1, true, "", "nonesuch,ffv1")', 32],
  ['LWLibavVideoSource("three.mkv")', 96],
  ['LWLibavVideoSource("three.mkv", 0, 1, false, "x.lwi", 1, prefer_hw=3)', 32],
])("%s chooses its track", (text, width) => expect(evaluate(text, here).video.width).toBe(width));

test("fpsnum holds a frame until the next is due within half a frame", () =>
  expect(numbersShown('LWLibavVideoSource("vfr.mkv", fpsnum=25)', here)).toEqual([
    0, 1, 2, 3, 4, 5, 5, 6, 6, 6, 7, 7, 8, 8, 8, 9,
  ]));

test.each([
  ["repeat=false", [0, 1, 2, 3, 4, 5, 6, 7], [0, 1, 2, 3, 4, 5, 6, 7]],
  ["dominance=1", [0, 0, 1, 2, 3, 4, 4, 5, 6, 7], [0, 1, 2, 2, 3, 4, 5, 6, 6, 7]],
  ["dominance=2", [0, 0, 1, 2, 3, 4, 4, 5, 6, 7, 7], [0, 0, 1, 2, 2, 3, 4, 5, 6, 6, 7]],
])("pulldown with %s", (args, top, bottom) => {
  const text = `LWLibavVideoSource("film.m2v", ${args})`;
  expect([numbersShown(text, here), numbersShown(text, here, 1)]).toEqual([top, bottom]);
});

test.each([
  ["YUV420P9", "YUV420P10"],
  ["yuv410p8", "YUV9"],
  ["GBRP8", "RGBP"],
  ["YUV422P8", "YV16"],
])("format=%s gives %s", (format, name) =>
  expect(evaluate(`LSMASHVideoSource("vfr.mkv", format="${format}")`, here).video.format.name).toBe(name),
);

test("stacked puts the high bytes above the low ones", () => {
  const check = (width) => {
    ffmpeg(folder, `${PATTERN} -frames:v 1 -s ${width}x5 -pix_fmt yuv444p16le -c:v rawvideo ${width}.nut`);
    const planesOf = (stacked) =>
      withScript(`LSMASHVideoSource("${width}.nut", stacked=${stacked})`, ({ planes }) => planes(0), here);
    const expected = planesOf(false).map((plane) => [...plane.map((v) => v >> 8), ...plane.map((v) => v & 255)]);
    onEveryTarget(() => {
      const planes = planesOf(true);
      expect(planes.map((plane) => [...plane])).toEqual(expected);
      return planes;
    });
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 130 }), check), { numRuns: 4 });
});

test.each([
  ['LWLibavAudioSource("three.mkv")', { samples: 8000, channels: 1 }],
  ['LWLibavAudioSource("three.mkv", -1, true, true)', { samples: 12_000 }],
  ['LWLibavAudioSource("three.mkv", 2, true, "x.lwi", true, "FL+FR")', { samples: 12_000, channels: 2 }],
  ['LSMASHAudioSource("three.mkv", 3, layout="5.1", rate=16000)', { samples: 16_000, rate: 16_000, channels: 6 }],
])("%s", (text, audio) => expect(evaluate(text, here).audio).toMatchObject(audio));

test.each([
  ['LSMASHVideoSource("three.mkv", 3)', /no video track 3 \(track 1 is video, 2 is video, 3 is audio\)/],
  ['LSMASHVideoSource("three.mkv", dr=true)', /dr is not supported/],
  ['LSMASHVideoSource("three.mkv", format="XYZ12LE")', /format must be RGB24/],
  ['LSMASHAudioSource("three.mkv", layout="sideways")', /sideways/],
])("%s is refused", (text, message) => expect(() => evaluate(text, here)).toThrow(message));
