import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bytesOf } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ffmpeg, makeClip } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";

const folder = folderWith({});
const samplesOf = (name) =>
  withScript(`FFAudioSource("${name}")`, ({ audio }) => audio.read(0, audio.samples), { folder });

test("sound in any order equals a linear decode", () => {
  makeClip(folder);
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
  const picture = "-f lavfi -i testsrc2=s=96x64:r=25:d=3";
  ffmpeg(folder, `${picture} -itsoffset 0.5 -f lavfi -i sine=r=8000:d=1 -c:v ffv1 -c:a pcm_s16le late.mkv`);
  const lengths = '[FFAudioSource("late.mkv").AudioLength, FFAudioSource("late.mkv", adjustdelay=-3).AudioLength]';
  expect(evaluate(lengths, { folder })).toEqual([12_000n, 8000n]);
});

// Half of full scale, in frames of a tenth of a second.
const LEVEL = "-f lavfi -i aevalsrc=0.5:s=8000:d=2:n=800";

test("a hole in the timestamps becomes silence", () => {
  ffmpeg(folder, `${LEVEL} -af aselect=not(between(n\\,5\\,7)) -c:a pcm_s16le hole.mka`);
  const expected = Int16Array.from({ length: 16_000 }, (_, i) => (i >= 4000 && i < 6400 ? 0 : 16_384));
  expect(samplesOf("hole.mka")).toEqual(expected);
});

test("a clock that starts again is no hole and no overlap", () => {
  ffmpeg(folder, "-f lavfi -i sine=r=48000:d=2 -c:a mp2 once.ts");
  const once = readFileSync(join(folder, "once.ts"));
  writeFileSync(join(folder, "twice.ts"), Buffer.concat([once, once]));
  const length = (name) => evaluate(`FFAudioSource("${name}", adjustdelay=-3).AudioLength`, { folder });
  expect(length("twice.ts")).toBe(2n * length("once.ts"));
});

test("24-bit samples and the speakers are told", () => {
  ffmpeg(folder, `${LEVEL} -af aformat=channel_layouts=quad -c:a pcm_s24le quad.wav`);
  const { audio } = evaluate('FFAudioSource("quad.wav")', { folder });
  expect(audio).toMatchObject({ sampleType: "24bit", channels: 4, channelMask: 0x33 });
});
