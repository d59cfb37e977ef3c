// Compares a file that is stitched from the planner's chunks with `framefarm render` at the same settings.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import {
  Clip,
  containerAt,
  mediaWriter,
  packetFileAt,
  render,
  requireClip,
  resolveOutput,
  VIDEO_CODECS,
} from "@framefarm/core";
import { withLocalScript } from "../packages/cli/dist/local-script.js";
import { planChunks } from "../services/worker/dist/chunk-plan.js";
import { FRAMEFARM } from "./local-farm.js";
import { prepareCases, USUAL_FOOTAGE } from "./quality-footage.js";
import { printRow, refuse as refuseWith } from "./report.js";

const MOST_GROWTH = 0.02;
const USAGE = `npm run bench:quality -- [--codec h264,hevc,av1,vp9] [--preset NAME] [--size 192x108] [--frames 2400]
  [--chunk-frames N] [--seed N] [VIDEO…]`;

/** @param {string} message @returns {never} */
function refuse(message) {
  return refuseWith(`${message}\n${USAGE}`);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    codec: { type: "string", default: "h264" },
    preset: { type: "string", default: "medium" },
    size: { type: "string", default: "192x108" },
    frames: { type: "string", default: "2400" },
    "chunk-frames": { type: "string" },
    seed: { type: "string", default: "0" },
  },
});
const { preset = "", codec: names = "", size = "" } = values;
const [width = 0, height = 0] = size.split("x").map(Number);
const [frames, seed] = [Number(values.frames), Number(values.seed)];
const chunkFrames = values["chunk-frames"] === undefined ? undefined : Number(values["chunk-frames"]);
if (![width, height, frames, seed + 1, chunkFrames ?? 1].every((value) => Number.isInteger(value) && value > 0))
  refuse("--size, --frames, --chunk-frames and --seed take whole numbers.");
const codecs = names
  .split(",")
  .map((name) => VIDEO_CODECS.find((known) => known === name) ?? refuse(`There is no codec "${name}".`));
const footage = positionals.length > 0 ? positionals.map((path) => resolve(path)) : USUAL_FOOTAGE;
if (footage.length === 0)
  refuse("No footage found: pass video files, or install Debian's opencv-doc and forensics-samples-files.");

/**
 * Plans, encodes and joins as workers and the stitcher do. Gives the number of chunks.
 * @param {import("./quality-footage.js").Case} one @param {import("@framefarm/core").OutputFormat} output
 * @param {string} path
 */
function renderInChunks({ script, sceneStarts }, output, path) {
  return withLocalScript(script, { threads: 1 }, async ({ value, host: { engine } }) => {
    const { video } = requireClip(value);
    if (!video) throw new Error(`${script} has no video`);
    const survey = {
      marks: Uint32Array.from({ length: frames }, (_, n) => seed * frames + n),
      sceneStarts: sceneStarts && Uint8Array.from({ length: frames }, (_, n) => Number(sceneStarts.includes(n))),
    };
    const track = { frames, fpsNum: video.fps.num, fpsDen: video.fps.den };
    const chunks = [];
    for (const { firstFrame: first, endFrame: end } of planChunks(track, { chunkFrames, output }, survey)) {
      const part = `${path}.${first}`;
      const writer = mediaWriter(packetFileAt(part), new Clip(video, undefined), output, 1, { first, end });
      await render(engine, new Clip(video.slice(first, end - first), undefined), [writer]);
      chunks.push({ path: part, frames: end - first });
    }
    const { executor } = engine;
    const joiner = executor.createKernel("join", { ...containerAt(path, output.container), chunks });
    for (let i = 0; i <= chunks.length; i++) await executor.wait(executor.submit(joiner, i));
    return chunks.length;
  });
}

/** @param {string} path @param {string} reference */
function figuresOf(path, reference) {
  // Frames are paired by number, as containers round their times.
  const graph = "[0]settb=1,setpts=N[a];[1]settb=1,setpts=N[b];[a][b]ssim";
  const words = ["-nostdin", "-threads", "1", "-i", path, "-i", reference, "-lavfi", graph, "-f", "null", "-"];
  const { stderr } = spawnSync("ffmpeg", words, { encoding: "utf8" });
  const ssim = Number(/All:([\d.]+)/.exec(stderr)?.[1]);
  if (Number.isNaN(ssim)) throw new Error(`ffmpeg gave no SSIM:\n${stderr}`);
  return { bytes: statSync(path).size, ssim };
}

/** @param {number} value @param {number} digits */
const signed = (value, digits) => `${value < 0 ? "" : "+"}${value.toFixed(digits)}`;

const folder = mkdtempSync(join(tmpdir(), "framefarm-bench-"));
process.env.XDG_CACHE_HOME = folder;
try {
  const cases = prepareCases(footage, folder, { width, height, frames });
  console.log("| Codec | Clip | Chunks | Single, kB | Size | Single, SSIM | SSIM | Misses |");
  console.log("| - | - | - | - | - | - | - | - |");
  for (const codec of codecs) {
    const output = resolveOutput({ codec, preset });
    const [reference, whole, stitched] = [
      join(folder, "reference.y4m"),
      join(folder, `single.${output.container}`),
      join(folder, `stitched.${output.container}`),
    ];
    let rendered = "";
    for (const one of cases) {
      const settings = ["--codec", codec, "--preset", preset, "--threads", "1"];
      if (one.script !== rendered)
        execFileSync(FRAMEFARM, ["render", one.script, "-o", whole, "-o", reference, ...settings], { stdio: "pipe" });
      rendered = one.script;
      const chunks = await renderInChunks(one, output, stitched);
      const [single, farm] = [figuresOf(whole, reference), figuresOf(stitched, reference)];
      const growth = farm.bytes / single.bytes - 1;
      const misses = [
        ...(Math.abs(growth) > MOST_GROWTH ? ["size"] : []),
        ...(farm.ssim < single.ssim ? ["SSIM"] : []),
      ];
      const sizes = [Math.round(single.bytes / 1000), `${signed(100 * growth, 2)}%`];
      const ssims = [single.ssim.toFixed(6), signed(farm.ssim - single.ssim, 6)];
      printRow(codec, one.name, chunks, ...sizes, ...ssims, misses.join(", "));
      if (misses.length > 0) process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
