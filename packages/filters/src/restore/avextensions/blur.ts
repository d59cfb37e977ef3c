import { defineFilter, type Operation, operation, Picture, type Video } from "@framefarm/core";
import { bool, choice, float, inert, int, optional } from "@framefarm/script";
import { component } from "../../color/color-value.ts";
import { canvasOperation } from "../../geometry/canvas.ts";
import { rgbClip, unit } from "./rgb-params.ts";

const radius = optional(float({ min: 0, max: 1024 }), 4);
const edge = optional(choice(["clamp", "wrap", "color"]), "clamp");
const color = optional(int(), 0);
const interval = optional(float({ min: 0.01 }), 1);
const shape = optional(choice(["gaussian", "polynomial"]), "gaussian");
const power = optional(float({ min: 0 }), 1);
// The manual says 1, but the plugin's default is 0.
const intercept = optional(unit, 0);

export const vBlur = defineFilter({
  name: "VBlur",
  summary: "Blurs RGB along each axis, with Gaussian or polynomial weights.",
  params: {
    clip: rgbClip,
    x_blur: radius,
    y_blur: radius,
    x_edge: edge,
    y_edge: edge,
    x_color: color,
    y_color: color,
    x_interval: interval,
    y_interval: interval,
    x_function: shape,
    y_function: shape,
    x_polynomial_power: power,
    y_polynomial_power: power,
    x_polynomial_intercept: intercept,
    y_polynomial_intercept: intercept,
    gpu: inert(bool(), "the blur always runs, on the CPU"),
  },
  create: (args) => {
    let { video } = args.clip;
    for (const axis of ["x", "y"] as const) {
      const [reach, floor] = [args[`${axis}_blur`], args[`${axis}_polynomial_intercept`]];
      const exponent = args[`${axis}_polynomial_power`] || 1;
      const profile = (share: number): number =>
        args[`${axis}_function`] === "gaussian"
          ? Math.exp(-4.5 * share ** 2)
          : floor + (1 - share) ** exponent * (1 - floor);
      const weights = weightsOf(reach, args[`${axis}_interval`], profile);
      if (weights.length > 1)
        video = blurred(video, axis === "x", weights, args[`${axis}_edge`], args[`${axis}_color`]);
    }
    return args.clip.withVideo(video);
  },
});

/** Samples lie `step` apart, and short of `reach`. One between two pixels is shared by both. */
function weightsOf(reach: number, step: number, profile: (share: number) => number): Float32Array {
  const last = Math.ceil(reach / step) - 1;
  if (last < 1) return Float32Array.of(1);
  const centre = Math.ceil(last * step);
  const sums = new Float64Array(2 * centre + 1);
  for (let i = -last; i <= last; i++) {
    const weight = profile(Math.min(Math.abs(i * step) / reach, 1));
    const at = centre + i * step;
    const below = Math.floor(at);
    sums[below] = (sums[below] ?? 0) + weight * (below + 1 - at);
    if (at > below) sums[below + 1] = (sums[below + 1] ?? 0) + weight * (at - below);
  }
  const total = sums.reduce((a, b) => a + b);
  return Float32Array.from(sums, (sum) => sum / total);
}

function blurred(video: Video, across: boolean, weights: Float32Array, beyond: string, fill: number): Video {
  const { format, width, height } = video;
  const pass = { weights, columns: across ? weights.length : 1, divisor: 1, bias: 0 };
  const convolve = operation("convolve", () => ({ peak: 255, planes: format.planes.map(() => [pass]) }));
  if (beyond === "clamp") return video.through(convolve);

  const margin = weights.length >> 1;
  const [left, top] = across ? [margin, 0] : [0, margin];
  const repeats = beyond === "wrap" ? Math.ceil(margin / (across ? width : height)) : 0;
  const corners = Array.from({ length: 2 * repeats + 1 }, (_, i) =>
    across ? { left: left + (i - repeats) * width, top } : { left, top: top + (i - repeats) * height },
  );
  const size = { width: width + 2 * left, height: height + 2 * top };
  const pad = canvasOperation(
    format,
    { ...size, background: ({ name }) => component(fill | 0xff000000, name) },
    corners,
  );
  const crop: Operation = operation("view", () => ({
    planes: format.planes.map((_, plane) => ({ input: 0, plane, left, top, width, height, rowStep: 1 })),
  }));
  return video.with({
    frame: (n) => {
      const { picture, props } = video.frame(n);
      const padded = new Picture(pad, Array<Picture>(corners.length).fill(picture));
      return { picture: new Picture(crop, [new Picture(convolve, [padded])]), props };
    },
  });
}
