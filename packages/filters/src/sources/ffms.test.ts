import { bytesOf } from "@framefarm/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodedFrames, ffmpeg, makeClip } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";

const folder = folderWith({
  "empty.mkv": "",
  "text.mkv": "no video here",
  "list.ffconcat": "ffconcat version 1.0\nfile clip.mp4\n",
});
makeClip(folder);
const PATTERN = "-f lavfi -i testsrc2=s=96x64:r=25:d=3";

describe("frames in any order equal a linear decode", () => {
  test.each([
    ["closed.mp4", "-c:v libx264 -g 10"],
    ["open.ts", "-c:v libx264 -x264-params open-gop=1:keyint=12:bframes=3:b-adapt=0"],
    ["refresh.mkv", "-c:v libx264 -x264-params intra-refresh=1:keyint=12:bframes=0"],
    ["untimed.avi", "-c:v libx264 -g 12 -bf 3"],
    ["program.mpg", "-c:v mpeg2video -g 12 -bf 2"],
    ["deep.mkv", "-c:v ffv1 -pix_fmt yuv422p10le"],
    ["plain.y4m", "-pix_fmt yuv444p"],
  ])("%s", (name, encoding) => {
    ffmpeg(folder, `${PATTERN} ${encoding} ${name}`);
    const linear = decodedFrames(folder, name);
    const size = linear.length / 75;
    const check = (order, { video, planes }) => {
      expect(video).toMatchObject({ frames: 75, fps: { num: 25, den: 1 } });
      for (const n of order)
        expect(
          Buffer.concat(planes(n).map(bytesOf)).equals(linear.subarray(n * size, (n + 1) * size)),
          `frame ${n}`,
        ).toBe(true);
    };
    fc.assert(
      fc.property(fc.array(fc.nat(74), { minLength: 12 }), (order) =>
        withScript(`FFVideoSource("${name}")`, (script) => check(order, script), { folder }),
      ),
      { numRuns: 5 },
    );
  });
});

test.each(["bgra", "rgb24", "pal8", "rgb48be"])("%s arrives without loss", (format) => {
  ffmpeg(folder, `${PATTERN} -frames:v 1 -pix_fmt ${format} -c:v rawvideo ${format}.nut`);
  const deep = format === "rgb48be";
  const packed = decodedFrames(folder, `${format}.nut`, deep ? "rgb48le" : "rgb24");
  const samples = deep ? new Uint16Array(new Uint8Array(packed).buffer) : packed;
  const [g, b, r] = withScript(`FFVideoSource("${format}.nut")`, ({ planes }) => planes(0), { folder });
  expect([...r].flatMap((red, i) => [red, g[i], b[i]])).toEqual([...samples]);
});

test("sound in any order equals a linear decode", () => {
  const linear = ffmpeg(folder, "-i clip.mp4 -f f32le -");
  const check = ({ audio }) => {
    expect(audio.samples).toBe(linear.length / 4);
    fc.assert(
      fc.property(fc.nat(audio.samples - 5000), fc.nat(5000), (start, count) =>
        linear.subarray(4 * start, 4 * (start + count)).equals(bytesOf(audio.read(start, count))),
      ),
    );
  };
  withScript('FFAudioSource("clip.mp4")', check, { folder });
});

test("sound that starts late is padded, unless adjustdelay says not to", () => {
  ffmpeg(folder, `${PATTERN} -itsoffset 0.5 -f lavfi -i sine=r=8000:d=1 -c:v ffv1 -c:a pcm_s16le late.mkv`);
  expect(
    evaluate('[FFAudioSource("late.mkv").AudioLength, FFAudioSource("late.mkv", adjustdelay=-3).AudioLength]', {
      folder,
    }),
  ).toEqual([12_000n, 8000n]);
});

test("size and colour space can be chosen", () => {
  const { video } = evaluate('FFVideoSource(source="clip.mp4", width=80, height=50, colorspace="YUY2")', { folder });
  expect(video).toMatchObject({ width: 80, height: 50, format: { name: "YUY2" }, fps: { num: 24_000, den: 1001 } });
});

test.each([
  ['"absent.mkv"', /there is no file "absent\.mkv"/],
  ['"empty.mkv"', /cannot open "empty\.mkv": the file is empty/],
  ['"text.mkv"', /not a media file/],
  ['"list.ffconcat"', /cannot open "list\.ffconcat"/],
  ['"clip.mp4", track=1', /has no video track 1 \(track 0 is video, 1 is audio\)/],
])("FFVideoSource(%s) is refused", (args, message) =>
  expect(() => evaluate(`FFVideoSource(${args})`, { folder })).toThrow(message),
);
