// `npm run bench:kernels -- [--target NAME] [KERNEL…]`: each kernel's bytes a second on one thread, beside a plain copy.

import { parseArgs } from "node:util";
import { DiskTree, InputFiles, openScript, requireClip } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { addon } from "@framefarm/native";
import { median, printRow, refuse } from "./report.js";

const ROUNDS = 15;
const FRAME_BYTES = 1920 * 1080 * 1.5;

/** The last kernel of each is timed, on 1080p 4:2:0 noise: a, b and c have 8 bits, deep has 16 and real has 32. */
const CALLS = [
  "a.Limiter()",
  "a.Levels(8, 1.1, 245, 0, 255)",
  "deep.Levels(2000, 1.1, 62000, 0, 65535)",
  "real.Levels(0.1, 1.1, 0.9, 0, 1)",
  "a.ConvertBits(16)",
  "deep.ConvertBits(10, dither=0)",
  "deep.ConvertBits(8, dither=1)",
  "a.ConvertBits(16).Levels(2000, 1.1, 62000, 0, 65535).Limiter()",
  "a.ConvertToYV24().ConvertToPlanarRGB()",
  "a.LanczosResize(3840, 2160)",
  "a.Spline36Resize(1280, 720)",
  "deep.Spline36Resize(1280, 720)",
  "real.Spline36Resize(1280, 720)",
  "a.FlipHorizontal()",
  "a.TurnRight()",
  "a.AddBorders(8, 8, 8, 8)",
  "a.Blur(1)",
  "Merge(a, b, 0.3)",
  'Expr(a, b, "x y - 0.6 * x[1,0] +")',
  'mt_lutxy(a, b, "x y - abs 9 < x y ?", u=3, v=3)',
  "mt_makediff(a, b, u=3, v=3)",
  "mt_merge(a, b, c, u=3, v=3)",
  'a.mt_edge("prewitt", u=3, v=3)',
  "a.mt_expand(u=3, v=3)",
  "mt_hysteresis(a.mt_binarize(250), b.mt_binarize(200))",
  "a.RemoveGrain(11)",
  "a.RemoveGrain(17)",
  "a.Repair(b, 2)",
  "a.Clense()",
  "a.TemporalSoften(1, 9, 9)",
  "a.BWDIF(3)",
  "a.SangNom2(aac=48)",
  "a.TUnsharp()",
  "a.TCannyMod(chroma=1)",
  "a.EEDI2()",
  "a.eedi3(1)",
];
const CLIPS = `function noise(int seed) {
  BlankClip(3, 1920, 1080, "YV12").Expr("sx 12.9898 * sy 78.233 * + frameno + " + String(seed) + " + sin 43758.5 * abs 256 %")
}
a = noise(0)
b = noise(5)
c = noise(9)
deep = a.ConvertBits(16).Expr("x sx sy + 256 % +")
real = a.ConvertBits(32)
`;

const { values, positionals } = parseArgs({ allowPositionals: true, options: { target: { type: "string" } } });
const targets = addon().vectorTargets();
if (values.target !== undefined && !targets.includes(values.target)) refuse(`The targets are ${targets.join(", ")}.`);
addon().useVectorTarget(values.target);

/** @param {string} call @returns {{ kernel: string, bytes: number, seconds: number } | undefined} */
function timeOf(call) {
  const files = new InputFiles(new DiskTree(), process.cwd());
  const source = { name: "bench.avs", path: "/bench.avs", text: CLIPS + call };
  const { value, host, close } = openScript(source, { filters: FILTERS, files, threads: 1 });
  try {
    const { engine } = host;
    const { executor } = engine;
    const picture = requireClip(value).video?.frame(1).picture ?? refuse(`${call} gives no video.`);
    const { kernel } = picture.operation;
    if (positionals.length > 0 && !positionals.includes(kernel)) return undefined;
    const inputs = picture.inputs.map((input) => engine.start(input));
    const planes = [...inputs, engine.start(picture)].flatMap((task) => executor.read(task));
    const rounds = Array.from({ length: ROUNDS }, () => {
      executor.takeSeconds();
      const task = engine.submit(picture.operation, picture.argument, inputs);
      const done = executor.submit(executor.createKernel("view", { planes: [] }), 0, task);
      executor.read(done);
      for (const handle of [task, done]) executor.release(handle);
      return executor.takeSeconds().reduce((sum, { seconds }) => sum + seconds, 0);
    });
    return { kernel, bytes: planes.reduce((sum, { length }) => sum + length, 0), seconds: median(rounds) };
  } finally {
    close();
  }
}

function copySpeed() {
  const [from, to] = [Buffer.alloc(FRAME_BYTES, 1), Buffer.alloc(FRAME_BYTES, 2)];
  const rounds = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    from.copy(to);
    return (performance.now() - start) / 1000;
  });
  return (2 * FRAME_BYTES) / median(rounds);
}

const copy = copySpeed();
console.log(`${addon().activeVectorTarget()}; bytes read and written; medians of ${ROUNDS}\n`);
printRow("Kernel", "Call", "ms", "GB/s", "Of a copy");
printRow("-", "-", "-:", "-:", "-:");
printRow("memcpy", "", ((2000 * FRAME_BYTES) / copy).toFixed(2), (copy / 1e9).toFixed(1), "100%");
const timed = new Set();
for (const call of CALLS) {
  const { kernel, bytes = 0, seconds = 0 } = timeOf(call) ?? {};
  if (!kernel) continue;
  timed.add(kernel);
  const speed = bytes / seconds;
  printRow(
    kernel,
    `\`${call}\``,
    (1000 * seconds).toFixed(2),
    (speed / 1e9).toFixed(1),
    `${Math.round((100 * speed) / copy)}%`,
  );
}
const unknown = positionals.filter((kernel) => !timed.has(kernel));
if (unknown.length > 0) refuse(`No call here runs ${unknown.join(" or ")}.`);
