import { type Frame, type Operation, operation, Picture, type Video, videoClip } from "@framefarm/core";
import { defineFunction, Fault, Forwarding, float, int, named, optional, string, type Value } from "@framefarm/script";
import { wholePlanes } from "../../planes/plane-windows.ts";
import { spline } from "../../resize/impulse.ts";
import { resample } from "../../resize/resample.ts";
import { scaledProps } from "../../resize/scaled-props.ts";
import { resizeAxis } from "../../resize/weights.ts";
import { opt, settingsOf, threads, tuning } from "./eedi3-settings.ts";

const TRANSPOSE = operation("transpose", () => ({}));

/** Planes are turned one by one, so that 4:2:2 chroma is not resampled on the way. */
function doubled(video: Video, interpolate: Operation, keptRows: number, keptColumns: number): Video {
  const flip = (width: number): Operation =>
    operation("view", () => ({
      planes: wholePlanes({ format: video.format, width, height: 2 * video.height }).map((window) => {
        return { ...window, top: window.height - 1, rowStep: -1 };
      }),
    }));
  const steps: readonly (readonly [Operation, number])[] = [
    [interpolate, keptRows],
    [flip(video.width), 0],
    [TRANSPOSE, 0],
    [interpolate, keptColumns],
    [TRANSPOSE, 0],
    [flip(2 * video.width), 0],
  ];
  const frame = (n: number): Frame => {
    const { picture, props } = video.frame(n);
    return { picture: steps.reduce((input, [step, argument]) => new Picture(step, [input], argument), picture), props };
  };
  return video.with({ width: 2 * video.width, height: 2 * video.height, fieldBased: false, frame });
}

/** Doubling leaves vertically subsampled chroma half a luma row higher than luma. */
function withChromaLowered(video: Video): Video {
  const rows = video.height / 2;
  const span = { sourceSize: rows, targetSize: rows, start: -0.25, length: rows, siting: 0.5 };
  return resample(video, video.width, video.height, true, ({ chroma }) =>
    chroma ? { vertical: resizeAxis(spline(3), span) } : {},
  );
}

function resizerOptions(resizer: string, ep0: number | undefined, ep1: number | undefined): [string, Value][] {
  const given = (name: string, value: Value): [string, Value][] => (value === undefined ? [] : [[name, value]]);
  if (/^bicubicresize/i.test(resizer)) return [...given("b", ep0), ...given("c", ep1)];
  if (/^gaussresize/i.test(resizer)) return given("p", ep0);
  const hasTaps = /^(blackman|lanczos|sinc)resize/i.test(resizer);
  return hasTaps && ep0 !== undefined ? given("taps", BigInt(Math.round(ep0))) : [];
}

export const eedi3Rpow2 = defineFunction({
  name: "eedi3_rpow2",
  summary:
    "Enlarges by a power of 2 with eedi3. The resizer named by `cshift` undoes the shift and scales to `fwidth` × `fheight`, with `ep0` and `ep1` as its taps, p, or b and c.",
  params: {
    clip: videoClip(),
    rfactor: named(int({ min: 2, max: 1024 })),
    ...tuning,
    cshift: optional(string(), ""),
    fwidth: optional(int({ min: 1 })),
    fheight: optional(int({ min: 1 })),
    ep0: optional(float({ min: -1e6, max: 1e6 })),
    ep1: optional(float({ min: -1e6, max: 1e6 })),
    threads,
    opt,
  },
  run: (args) => {
    const { clip, rfactor, cshift } = args;
    if (rfactor & (rfactor - 1)) throw new Fault(`rfactor must be a power of 2 from 2 to 1024 (got ${rfactor})`);
    const { format } = clip.video;
    const settings = settingsOf(args, format);
    const planes = format.planes.map(() => true);
    const interpolate = operation("eedi3", () => ({ ...settings, doubles: true, planes, masked: false }));
    const rgb = format.family === "rgb";
    const scale = { length: 1, size: rfactor };
    let video = clip.video.mapProps(scaledProps(scale, scale, false));
    // After the first doubling, keeping the bottom field holds the shift at half a pixel. But YUV always keeps the left
    // columns, where its chroma is sited.
    for (let factor = 1; factor < rfactor; factor *= 2)
      video = doubled(video, interpolate, Number(factor === 1), Number(factor === 1 || !rgb));
    if (format.subsampleY > 0) video = withChromaLowered(video);
    if (cshift === "") return clip.withVideo(video);
    const { fwidth = video.width, fheight = video.height } = args;
    return new Forwarding(cshift, {
      positional: [clip.withVideo(video), BigInt(fwidth), BigInt(fheight)],
      named: [
        ["src_left", rgb ? -0.5 : (1 - rfactor) / 2],
        ["src_top", -0.5],
        ["src_width", video.width],
        ["src_height", video.height],
        ...resizerOptions(cshift, args.ep0, args.ep1),
      ],
    });
  },
});
