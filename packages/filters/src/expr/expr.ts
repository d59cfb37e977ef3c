import {
  defineFilter,
  type FilterCall,
  type FrameProps,
  operation,
  type PixelFormat,
  pixelType,
  type Video,
  type VideoClip,
  videoClip,
} from "@framefarm/core";
import { bool, choice, Fault, inert, int, isNumeric, optional, repeated, string, toNumber } from "@framefarm/script";
import { compilePlane } from "./compiler/code-generator.ts";
import { ExpressionGraph, type Term } from "./compiler/expression-graph.ts";
import { rescale, SCALE_INPUTS, type ScaleInputs } from "./depth-scaling.ts";
import { FrameInputs } from "./frame-inputs.ts";
import { CLIP_LETTERS, type PlaneScope, parseExpression } from "./parser.ts";

const ONE_RESULT = "every CPU gives the same result";
/** Expressions are given for R G B A, and planes are stored as G B R A. */
const RGB_PLANES = [2, 0, 1, 3];

export function planeAt(format: PixelFormat, position: number): number {
  return format.family === "gray" ? 0 : format.family === "rgb" ? (RGB_PLANES[position] ?? 0) : position;
}

function sameSubsampling(a: PixelFormat, b: PixelFormat): boolean {
  return a.subsampleX === b.subsampleX && a.subsampleY === b.subsampleY;
}

function checkFormats(first: Video, videos: readonly Video[], output: PixelFormat): void {
  if (videos.length > CLIP_LETTERS.length)
    throw new Fault(`takes at most ${CLIP_LETTERS.length} clips (got ${videos.length})`);
  const input = first.format;
  for (const { format, width, height } of videos) {
    if (format.packed) throw new Fault(`clips must be planar (got ${format.name})`);
    const alike = format.planes.length === input.planes.length && sameSubsampling(format, input);
    if (alike && width === first.width && height === first.height) continue;
    throw new Fault(
      `clips must agree in size, planes and subsampling (got ${first.width}x${first.height} ${input.name} and ${width}x${height} ${format.name})`,
    );
  }
  if (output.packed) throw new Fault(`format must be planar (got ${output.name})`);
  if (input.family !== "gray" && output.planes.length > input.planes.length) {
    throw new Fault(`format must have no more planes than ${input.name} (got ${output.name})`);
  }
  if (output.family !== "gray" && !sameSubsampling(input, output)) {
    throw new Fault(`format must have the subsampling of ${input.name} (got ${output.name})`);
  }
}

function checkLut(lut: number, videos: readonly Video[], output: PixelFormat): void {
  if (videos.length !== lut) throw new Fault(`lut must be 0 or the number of clips, ${videos.length} (got ${lut})`);
  if (videos.some(({ format }) => format.bits !== output.bits)) {
    throw new Fault("lut must be 0 unless the clips and the result have one bit depth");
  }
}

/** A property that is missing, or is not a number, counts as 0. */
function numberIn(props: FrameProps | undefined, name: string): number {
  const value = props?.get(name)?.[0];
  return typeof value === "bigint" || typeof value === "number" ? Number(value) : 0;
}

/** The first clip's plane. At another depth, where AviSynth+ leaves the plane undefined, it is converted. */
function copied({ graph, clips: [first], chroma }: PlaneScope, output: PixelFormat, alpha: boolean): Term {
  const sample = graph.source({ op: "sample", input: 0, plane: first?.plane ?? 0, dx: 0, dy: 0 });
  const full = alpha || output.family === "rgb";
  return rescale(graph, sample, { from: first?.format.bits ?? output.bits, to: output.bits, chroma, full });
}

interface ExprArguments {
  readonly clips: readonly VideoClip[];
  readonly expressions: readonly string[];
  readonly format?: PixelFormat;
  readonly scale_inputs: ScaleInputs;
  readonly clamp_float: boolean;
  readonly clamp_float_UV: boolean;
  readonly lut: number;
}

export function applyExpr(
  { clips, expressions, scale_inputs, clamp_float, clamp_float_UV, ...args }: ExprArguments,
  call: FilterCall,
): VideoClip {
  const [clip] = clips;
  if (!clip) throw new Fault("needs a clip");
  const first = clip.video;
  const videos = clips.map(({ video }) => video);
  const formats = videos.map((video) => video.format);
  const format = args.format ?? first.format;
  checkFormats(first, videos, format);
  if (expressions.length > format.planes.length) {
    throw new Fault(
      `takes at most one expression for each plane, ${format.planes.length} for ${format.name} (got ${expressions.length})`,
    );
  }
  // AviSynth+ ignores `lut` where its table would be too large.
  const lut = args.lut > 0 && first.format.bits <= (args.lut === 1 ? 16 : 14);
  if (lut) checkLut(args.lut, videos, format);

  const graph = new ExpressionGraph();
  const inputs = new FrameInputs(graph, videos);
  const lastFrame = Math.max(1, first.frames - 1);
  const shared: Omit<PlaneScope, "clips" | "width" | "height" | "chroma"> = {
    graph,
    reach: first,
    scaleInputs: scale_inputs,
    lut,
    frameValue: (name) => inputs.value(name, (n) => (name === "time" ? n / lastFrame : n)),
    property: (i, name) =>
      lut
        ? graph.constant(numberIn(videos[i]?.firstProps, name))
        : inputs.value(`${i}.${name}`, (n) => numberIn(videos[i]?.frame(n).props, name), i),
    scriptVariable: (name) => {
      const value = call.scope.get(name);
      return isNumeric(value) ? toNumber(value) : undefined;
    },
  };

  const planes = format.planes.map(({ name, subsampleX, subsampleY }, index) => {
    const position = format.family === "rgb" ? RGB_PLANES.indexOf(index) : index;
    const chroma = (first.format.family === "gray" ? format : first.format).planes[position]?.chroma ?? false;
    const size = { width: first.width >> subsampleX, height: first.height >> subsampleY };
    const sources = formats.map((format) => ({ format, plane: planeAt(format, position) }));
    const scope = { ...shared, ...size, chroma, clips: sources };
    const text = expressions[position] ?? (name === "A" ? undefined : expressions.at(-1));
    if (!text?.trim()) return { size, root: copied(scope, format, name === "A") };
    const root = parseExpression(text, scope);
    if (!clamp_float || first.format.bits < 32) return { size, root };
    const low = chroma && !clamp_float_UV ? -0.5 : 0;
    return { size, root: graph.apply("min", graph.apply("max", root, low), low + 1) };
  });
  const evaluation = operation("evaluate", () => ({
    planes: planes.map(({ root, size }) => compilePlane(root, { ...size, format }, formats)),
  }));
  const roots = planes.map(({ root }) => root);
  return clip.withVideo(first.with({ format, frame: inputs.planner(evaluation, roots) }));
}

export const expr = defineFilter({
  name: "Expr",
  summary:
    "Computes each plane from an expression in reverse Polish notation. Tables are used wherever they are faster; `lut` only limits the language and reads properties from frame 0.",
  params: {
    clips: repeated(videoClip()),
    expressions: repeated(string()),
    format: optional(pixelType()),
    optAvx2: inert(bool(), ONE_RESULT),
    optSingleMode: inert(bool(), ONE_RESULT),
    optSSE2: inert(bool(), ONE_RESULT),
    scale_inputs: optional(choice(SCALE_INPUTS), "none"),
    clamp_float: optional(bool(), false),
    clamp_float_UV: optional(bool(), false),
    lut: optional(int({ min: 0, max: 2 }), 0),
    optVectorC: inert(bool(), ONE_RESULT),
  },
  create: applyExpr,
});
