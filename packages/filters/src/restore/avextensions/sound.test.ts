import { expect, test } from "vitest";
import { clipOf, evaluate, withScript } from "../../../../../tests/support/scripts.ts";
import { samplesOf, soundOf } from "../../../../../tests/support/sound.ts";

const near = (values) => values.map((value) => expect.closeTo(value, 5));
/** Peaks of 0.8 at 1, -0.4 at 5 and 0.6 at 9; the sign changes at 3 and 7. */
const WAVE = [0.1, 0.8, 0.2, -0.1, -0.2, -0.4, -0.1, 0.1, 0.2, 0.6, 0.1];
const approximated = (args, values = WAVE) => samplesOf(`s.AApproximate(${args})`, { s: soundOf("float", 1, values) });

test("AApproximate draws each waveform through the peaks", () => {
  const half = Math.SQRT1_2;
  expect(approximated("")).toEqual(near([0.8, 0.8, 0.8, -0.4, -0.4, -0.4, -0.4, 0.6, 0.6, 0.6, 0]));
  expect(approximated('"TRIANGLE"')).toEqual(near([0, 0.8, 0.4, 0, -0.2, -0.4, -0.2, 0, 0.3, 0.6, 0.3]));
  expect(approximated('"TRIANGLE", false')).toEqual(near([0, 0.8, 0.5, 0.2, -0.1, -0.4, -0.15, 0.1, 0.35, 0.6, 0.3]));
  expect(approximated('"SINE"').slice(1, 6)).toEqual(near([0.8, 0.8 * half, 0, -0.4 * half, -0.4]));
  expect(approximated('"SINE", false').slice(1, 4)).toEqual(near([0.8, 0.2 + 0.6 * half, 0.2]));
});

test("AApproximate overlooks small crossings, and joins peaks", () => {
  const wobbly = [0.8, -0.5, 0.1, -0.5, 0.6, 0.1];
  expect(approximated("tolerance=0.2", wobbly)).toEqual(near([0.8, -0.5, -0.5, -0.5, 0.6, 0]));
  expect(approximated("tolerance=0.11", wobbly)[2]).toBeCloseTo(0.1);
  expect(approximated("tolerance=0.11, absoluteness=1", wobbly)[2]).toBeCloseTo(-0.5);
  // The first two make one of 0.6 at 3, and the third changes its sign.
  const joined = near([0, 0.2, 0.4, 0.6, 0.45, 0.3, 0.15, 0, -0.3, -0.6, -0.3]);
  expect(approximated('"TRIANGLE", interpolation=2')).toEqual(joined);
  expect(approximated('"TRIANGLE", interpolation=9, interpolate_samples=4')).toEqual(joined);
});

test("AApproximate keeps channels apart, and gives the same samples in any order", () => {
  const tones = "l = Tone(1, 300, 40000, 1).ConvertAudioTo16bit()\nr = Tone(1, 7, 40000, 1).ConvertAudioTo16bit()\n";
  const right = samplesOf(`${tones}r.AApproximate("SINE")`);
  withScript(`${tones}MergeChannels(l, r).AApproximate("SINE").GetChannel(2)`, ({ audio }) => {
    expect(audio.sampleType).toBe("16bit");
    for (const at of [39_000, 16_300, 0]) expect([...audio.read(at, 200)]).toEqual(right.slice(at, at + 200));
  });
});

test("AVideoToWaveform sweeps the dark runs of each column", () => {
  // From the top: a light column, one that is dark in its lower half, and one with two runs.
  const columns = ["....", "..##", "#..#"];
  const given = { p: clipOf("RGB24", 3, 4, (x, y, _, n) => (columns[n ? 0 : x][y] === "#" ? 127 : 128), 2) };
  const drawn = (args) => samplesOf(`p.AVideoToWaveform(pixel_sample_size=4, ${args})`, given);
  const silence = Array(12).fill(0);
  expect(drawn("channels=1")).toEqual([0, 0, 0, 0, -1, -0.5, 0, -0.5, -1, -0.75, -0.5, -0.75, ...silence]);
  expect(drawn('channels=1, waveform="FLAT", block_sample_size=1').slice(8, 12)).toEqual([-0.75, 0.75, -0.75, 0.75]);
  expect(drawn("channels=1, threshold_green=127")).toEqual([...silence, ...silence]);
  const firsts = (samples) => [0, 8, 16].map((at) => samples.slice(at, at + 2));
  expect(firsts(drawn('waveform="FLAT"'))).toEqual([
    [-1, 1],
    [-1, 0],
    [0.5, -0.5],
  ]);
  expect(firsts(drawn('waveform="FLAT", channel_split=false'))).toEqual([
    [0, 0],
    [-0.5, -0.5],
    [-0.75, -0.75],
  ]);
  expect(evaluate("p.AVideoToWaveform()", { given }).audio).toMatchObject({ rate: 44_100, channels: 2, samples: 768 });
});

test("VSlideFPS plays the source at a rate that slides", () => {
  const given = {
    v: clipOf("Y8", 1, 1, (_x, _y, _p, n) => n, 100),
    s: soundOf(
      "16bit",
      1,
      Array.from({ length: 4000 }, (_, i) => i),
      1000,
    ),
  };
  const slid = (args) =>
    withScript(
      `AudioDub(v, s).VSlideFPS(${args})`,
      ({ video, audio, planes }) => ({
        fps: video.fps.num / video.fps.den,
        frames: Array.from({ length: video.frames }, (_, n) => planes(n)[0][0]),
        rate: audio.rate,
        samples: [...audio.read(0, audio.samples)],
      }),
      { given },
    );
  const upTo = (length, at) => Array.from({ length }, (_, n) => at(n));
  expect(slid("")).toEqual({ fps: 25, frames: upTo(100, (n) => n), rate: 1000, samples: upTo(4000, (n) => n) });

  // From 25 to 75 frames a second takes 2 s, and has reached frame 25 t + 12.5 t² at t.
  const faster = slid("framerate_numerator=75");
  expect(faster).toMatchObject({ fps: 75, rate: 3000, frames: upTo(150, (n) => Math.floor((150 * n + n * n) / 450)) });
  expect(faster.samples).toHaveLength(6000);
  expect([1500, 3000, 4500].map((at) => faster.samples[at])).toEqual([625, 1500, 2625]);

  // From rest along x², at a mean of 25, takes 4 s, and has reached frame 100 (t / 4)³.
  const eased = slid('"2(3x)^2 + 5", 75, 1, 0, 1, 10, 1, audiorate_final=100');
  expect(eased).toMatchObject({ fps: 10, rate: 100, frames: upTo(40, (n) => Math.floor(n ** 3 / 640)) });
  expect(eased.samples[200]).toBe(500);
});

test.each([
  ['VSlideFPS("sin x")', /equation must be a sum of terms/],
  ['VSlideFPS("(2x-1)^2")', /equation must have different, finite values/],
  ["VSlideFPS(audiorate=0, audiorate_initial=0)", /the mean rate must be above 0/],
  ['AApproximate("saw")', /waveform must be one of/],
])("%s is an error", (call, message) => {
  expect(() => evaluate(`BlankClip().${call}`)).toThrow(message);
});
