import { expect, test } from "vitest";
import { ffmpeg } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { makeVariableRate, numbered, numbersShown } from "../../../../tests/support/numbered-frames.ts";
import { evaluate } from "../../../../tests/support/scripts.ts";

const folder = folderWith({ "cap.05.avi": "not a film" });
const here = { folder };
const TONE = "-f lavfi -i sine=r=8000:d=0.2";
ffmpeg(folder, `${numbered(8)},select=not(between(n\\,2\\,4)) -fps_mode passthrough -c:v ffv1 dropped.avi`);
ffmpeg(folder, `${numbered(12)} -c:v libx264 -qp 4 -x264-params bframes=3:b-adapt=0 reordered.avi`);
ffmpeg(folder, `${numbered(2)} ${TONE} -c:v ffv1 -c:a pcm_s16le cap.00.avi`);
ffmpeg(folder, `${numbered(3)} ${TONE} -c:v ffv1 -c:a pcm_s16le cap.02.avi`);
ffmpeg(folder, `${numbered(2)} -pix_fmt yuyv422 -c:v rawvideo packed.avi`);
ffmpeg(folder, `${TONE} -c:a pcm_s24le tone.wav`);
makeVariableRate(folder, "vfr.mkv");

test.each([
  ['AviSource("dropped.avi")', [0, 1, 1, 1, 1, 5, 6, 7]],
  ['DirectShowSource("dropped.avi")', [0, 1, 1, 1, 1, 5, 6, 7]],
  ['AviFileSource("reordered.avi")', [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]],
  ['OpenDMLSource("cap.02.avi", "cap.00.avi", false)', [0, 1, 2, 0, 1]],
  ['SegmentedAviSource("cap.avi", "absent.avi")', [0, 1, 0, 1, 2]],
  ['SegmentedDirectShowSource("cap.avi", audio=false)', [0, 1, 0, 1, 2]],
  ['DirectShowSource("vfr.mkv", fps=12.5, convertfps=true)', [0, 2, 4, 5, 6, 7, 7, 8]],
  ['DirectShowSource("cap.02.avi", framecount=5)', [0, 1, 2, 2, 2]],
])("%s", (text, numbers) => expect(numbersShown(text, here)).toEqual(numbers));

test.each([
  ['AviSource("dropped.avi")', { video: { fps: { num: 25, den: 1 } }, audio: undefined }],
  ['AviSource("cap.00.avi", "cap.02.avi")', { audio: { samples: 3200 } }],
  ['AviSource("cap.00.avi", atrack=1)', { audio: undefined }],
  ['AviSource("packed.avi")', { video: { format: { name: "YUY2" } } }],
  ['AviSource("cap.00.avi", pixel_type="+yv16")', { video: { format: { name: "YV16" } } }],
  ['AviSource("cap.00.avi", pixel_type="v210")', { video: { format: { name: "YUV422P10" } } }],
  ['DirectShowSource("cap.00.avi", pixel_type="RGB")', { video: { format: { name: "RGB32" } } }],
  ['DirectShowSource("cap.00.avi", video=false)', { video: undefined, audio: { samples: 1600 } }],
  ['DirectShowSource("cap.00.avi", 23.976025)', { video: { fps: { num: 24_000, den: 1001 } } }],
  ['DirectShowSource("cap.00.avi", fps=10, framecount=5)', { video: { frames: 5 }, audio: { samples: 4000 } }],
  ['WavSource("tone.wav", "tone.wav")', { video: undefined, audio: { samples: 3200, sampleType: "24bit" } }],
])("%s", (text, clip) => expect(evaluate(text, here)).toMatchObject(clip));

test("a segment that does not open is left out with a warning", () => {
  const warnings = [];
  evaluate('SegmentedAviSource("cap.avi")', { folder, warn: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/left out: cannot open "cap\.05\.avi"/)]);
});

test.each([
  ['AviSource("cap.00.avi", "dropped.avi")', /"dropped.avi" cannot follow the files before it/],
  ['AviSource("cap.00.avi", vtrack=1)', /vtrack must be below 1/],
  ['AviSource("cap.00.avi", pixel_type="CMYK")', /pixel_type must be a pixel type/],
  ['AviSource("other.avs")', /a script is opened with Import/],
  ['SegmentedAviSource("none.avi")', /no file from "none.00.avi" to "none.99.avi"/],
  ['DirectShowSource("cap.00.avi", audio=false, video=false)', /cannot both be false/],
  ['WavSource("dropped.avi")', /has no audio track/],
])("%s is refused", (text, message) => expect(() => evaluate(text, here)).toThrow(message));
