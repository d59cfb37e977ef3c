import { Audio, Clip } from "@framefarm/core";
import { expect, test } from "vitest";
import { firstFrame, withScript } from "../../../../tests/support/scripts.ts";
import { samplesOf, soundOf } from "../../../../tests/support/sound.ts";

test.each([
  ["16bit", "Normalize", [100, -8192, 8192, 0], [400, -32768, 32767, 0]],
  ["16bit", "Normalize(0.5)", [100, -8192, 4096, 0], [200, -16384, 8192, 0]],
  ["8bit", "Normalize", [128, 160, 112, 136], [0, 1, -0.5, 0.25]],
  ["24bit", "Normalize", [256, -1024], [0.25, -1]],
  ["32bit", "Normalize", [1, -4], [0.25, -1]],
  ["float", "Normalize(volume=2)", [8, -1], [2, -0.25]],
  ["float", "Normalize", [Infinity, 0.5], [Infinity, 1]],
  ["float", "Normalize", [0, 0], [0, 0]],
])("%s sound through %s", (type, call, values, expected) => {
  expect(samplesOf(`a().${call}`, { a: soundOf(type, 2, values) })).toEqual(expected);
});

test("channels can be normalized apart", () => {
  const a = soundOf("float", 2, [0.5, 0.125, -0.25, 0.0625]);
  const script = "MergeChannels(GetChannel(a(), 1).Normalize, GetChannel(a(), 2).Normalize)";
  expect(samplesOf(script, { a })).toEqual([1, 1, -0.5, 0.5]);
});

/** Ten seconds whose peak, a quarter of full scale, falls in frame 225 at 25 frames a second. */
function countedSound() {
  const count = { read: 0 };
  const fill = (into, start) => {
    count.read += into.length;
    into[72_100 - start] = 0.25;
  };
  const a = new Clip(undefined, new Audio({ rate: 8000, channels: 1, samples: 80_000, sampleType: "float", fill }));
  return { count, given: { a } };
}

const DUBBED = 'AudioDub(BlankClip(250, 480, 96, "YV12", fps=25), a())';

test("pictures cost no scan, and sound costs one", () => {
  const { count, given } = countedSound();
  const use = ({ audio, planes }) => {
    planes(3);
    expect(count.read).toBe(0);
    expect([...audio.read(72_100, 1), ...audio.read(0, 1)]).toEqual([1, 0]);
    expect(count.read).toBe(80_002);
  };
  withScript(`${DUBBED}.Normalize`, use, { given });
});

test("show scans once, and not while the script loads", () => {
  const { count, given } = countedSound();
  const use = ({ video, planes }) => {
    expect([video.firstProps, count.read]).toEqual([expect.anything(), 0]);
    expect(planes(0)).toEqual(planes(100));
    expect(count.read).toBe(80_000);
  };
  withScript(`${DUBBED}.Normalize(show=true)`, use, { given });
});

test("show prints the factor, its decibels and the frame of the peak", () => {
  const { given } = countedSound();
  const text = String.raw`Amplify Factor:   4.0000\nAmplify DB:  12.0412\nAt Frame: 225`;
  const subtitle = `Subtitle("${text}", size=15, align=8, lsp=0, text_color=$f0f080, bold=true)`;
  const [shown] = firstFrame(`${DUBBED}.Normalize(show=true)`, { given });
  expect(shown).toEqual(firstFrame(`${DUBBED}.${subtitle}`, { given })[0]);
});

test.each(["Normalize(show=true)", "Normalize().Waveform()", 'Normalize().Histogram("audiolevels")'])(
  "a process that is given the probe's findings draws %s alike, without a scan",
  (call) => {
    const draw = (found) => {
      const { given, count } = countedSound();
      const script = `${DUBBED}.${call}`;
      const use = ({ host: { findings }, planes }) => {
        expect(findings.neededByFrames).toBe(true);
        return { luma: Buffer.from(planes(225)[0]), found: findings.findAll(), read: count.read };
      };
      return withScript(script, use, { given, found });
    };
    const probe = draw(undefined);
    expect(probe.found).toEqual([[0.25, 72_100]]);
    expect(probe.read).toBeGreaterThanOrEqual(80_000);
    const chunk = draw(probe.found);
    expect(chunk.read).toBeLessThan(1000);
    expect(chunk.luma.equals(probe.luma)).toBe(true);
  },
);
