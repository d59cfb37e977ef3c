import { expect, test } from "vitest";
import { flat } from "../../../../tests/support/colors.ts";
import { clipOf, evaluate, firstFrame, withScript } from "../../../../tests/support/scripts.ts";

test.each([
  ["YUVA444", [50, 138, 100, 7], "gain_y=256, cont_u=256, off_v=-3", [100, 148, 97, 7]],
  ["YUV444P10", [50, 522, 100], "gain_y=2, cont_u=2, off_v=-3, f2c=true", [100, 532, 88]],
  ["Y8", [64], "gamma_y=256", [128]],
  ["Y8", [16], 'gamma_y=256, levels="TV"', [16]],
  ["YV24", [235, 128, 240], 'levels="TV->PC"', [255, 128, 255]],
  ["YV24", [255, 0, 255], 'levels="PC->TV.Y"', [235, 0, 255]],
  ["YV24", [255, 0, 255], 'opt="coring"', [235, 16, 240]],
  ["YV24", [99, 20, 200], "autowhite=true", [99, 127, 127]],
])("%s %j through ColorYUV(%s)", (type, colors, args, expected) => {
  expect(firstFrame(`Flat.ColorYUV(${args})`, flat(type, colors)).flat()).toEqual(expected);
});

test("autogain stretches each frame by its own levels", () => {
  const Steps = clipOf("Y8", 3, 1, (x, _y, _plane, n) => 50 + 10 * (n + 1) * x, 2);
  const frames = withScript("Steps.ColorYUV(autogain=true)", ({ planes }) => [0, 1].map((n) => [...planes(n)[0]]), {
    given: { Steps },
  });
  expect(frames).toEqual([
    [16, 126, 236],
    [16, 126, 236],
  ]);
});

test("a run-time script steers it, frame by frame and without history", () => {
  const script = 'BlankClip(9, 1, 1, "Y8").ColorYUV(conditional=true).FrameEvaluate("coloryuv_off_y = current_frame")';
  withScript(script, ({ planes, host }) => {
    expect([7, 2].map((n) => planes(n)[0][0])).toEqual([23, 18]);
    expect(host.runTime.history).toBeUndefined();
  });
});

test.each([
  ['levels="TV->PC"', 0n],
  ['levels="PC->TV"', 1n],
  ["off_y=1", undefined],
])("%s gives _ColorRange %s", (args, range) => {
  expect(evaluate(`Flat.ColorYUV(${args})`, flat("Y8", [0])).video.firstProps.get("_ColorRange")?.[0]).toBe(range);
});

test("showyuv sweeps chroma across the frame, and luma up and down in time", () => {
  withScript('BlankClip(500, pixel_type="YV12").ColorYUV(showyuv=true)', ({ planes, video }) => {
    const [, u, v] = planes(0);
    expect([video.width, u[0], u[224], v[224], v.at(-1)]).toEqual([450, 16, 240, 16, 240]);
    expect([0, 219, 220, 438].map((n) => planes(n)[0][0])).toEqual([16, 235, 234, 16]);
  });
});

test.each([
  ["RGB32", "", /must be YUV/],
  ["YV12", 'levels="PC"', /levels must be one of/],
  ["YV12", "showyuv=true, bits=9", /bits must be 8, 10/],
])("%s through ColorYUV(%s) is refused", (type, args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="${type}").ColorYUV(${args})`)).toThrow(message);
});
