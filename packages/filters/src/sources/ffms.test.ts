import { expect, test } from "vitest";
import { decodedFrames, ffmpeg, makeClip } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";

const folder = folderWith({
  "empty.mkv": "",
  "text.mkv": "no video here",
});
makeClip(folder);
const PATTERN = "-f lavfi -i testsrc2=s=96x64:r=25:d=3";

test.each(["bgra", "rgb24", "pal8", "rgb48be"])("%s arrives without loss", (format) => {
  ffmpeg(folder, `${PATTERN} -frames:v 1 -pix_fmt ${format} -c:v rawvideo ${format}.nut`);
  const deep = format === "rgb48be";
  const packed = decodedFrames(folder, `${format}.nut`, deep ? "rgb48le" : "rgb24");
  const samples = deep ? new Uint16Array(new Uint8Array(packed).buffer) : packed;
  const [g, b, r] = withScript(`FFVideoSource("${format}.nut")`, ({ planes }) => planes(0), { folder });
  expect([...r].flatMap((red, i) => [red, g[i], b[i]])).toEqual([...samples]);
});

test("size and colour space can be chosen", () => {
  const { video } = evaluate('FFVideoSource(source="clip.mp4", width=80, height=50, colorspace="YUY2")', { folder });
  expect(video).toMatchObject({ width: 80, height: 50, format: { name: "YUY2" }, fps: { num: 24_000, den: 1001 } });
});

test.each([
  ['"absent.mkv"', /there is no file "absent\.mkv"/],
  ['"empty.mkv"', /cannot open "empty\.mkv": the file is empty/],
  ['"text.mkv"', /not a media file/],
  ['"clip.mp4", track=1', /has no video track 1 \(track 0 is video, 1 is audio\)/],
])("FFVideoSource(%s) is refused", (args, message) =>
  expect(() => evaluate(`FFVideoSource(${args})`, { folder })).toThrow(message),
);
