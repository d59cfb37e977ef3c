import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { framefarm } from "../support/command.ts";
import { decodedFrames, ffmpeg } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";
import { filterCode, pluginFiles, pluginsFolder } from "../support/plugins.ts";

const NAP_MILLISECONDS = 50;
export const CHUNK_FRAMES = 10;
/** No chunk is rendered sooner. */
export const CHUNK_MILLISECONDS = CHUNK_FRAMES * NAP_MILLISECONDS;

const nap = `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${NAP_MILLISECONDS}); return clip`;
/** The setting that workers need for these jobs. */
export const NAPPING = { FRAMEFARM_PLUGINS: pluginsFolder(["nap"], pluginFiles("nap", filterCode("Nap", nap))) };

let serial = 0;

/** A script with pictures, sound and a side file, none of them in the store. It is slow without using the CPU. */
export function nappingScript(chunks = 4) {
  const frames = chunks * CHUNK_FRAMES;
  serial++;
  const plain = [
    `BlankClip(${frames}, 64, 48, "YV12", fps=10, color_yuv=${0x408000 + serial}).ShowFrameNumber()`,
    `AudioDub(last, Tone(${frames / 10}, ${200 + serial / 8}, 8000, 1))`,
    `WriteFile("all.txt", "current_frame + ${serial}")`,
  ].join("\n");
  return { plain, script: `${plain}\nScriptClip("Nap()")` };
}

export async function postNappingJob(farm, chunks) {
  const { plain, script } = nappingScript(chunks);
  const output = { container: "mkv", codec: "ffv1", audioCodec: "pcm" };
  const job = await farm.post({ script, output, chunkFrames: CHUNK_FRAMES });
  assert(job.id, `the job was refused: ${job.detail}`);
  return { id: job.id, plain };
}

/** Compares a decoded output and its side file with what the script gives on one undisturbed machine. */
export async function checkOutput(plain, output, sideFile) {
  const cwd = folderWith({ "a.avs": plain });
  const local = await framefarm(["render", "a.avs", "-o", "a.raw", "-o", "a.pcm"], { cwd });
  assert.equal(local.status, 0, local.stderr);
  writeFileSync(join(cwd, "farm.mkv"), output);
  assert(decodedFrames(cwd, "farm.mkv").equals(readFileSync(join(cwd, "a.raw"))), "the pictures differ");
  assert(ffmpeg(cwd, "-i farm.mkv -f f32le -").equals(readFileSync(join(cwd, "a.pcm"))), "the sound differs");
  assert.equal(sideFile, readFileSync(join(cwd, "all.txt"), "utf8"));
  rmSync(cwd, { recursive: true });
}

/** Waits for the job, which must end as if nothing had happened. */
export async function checkJob(farm, { id, plain }) {
  const { state, error, frames, chunks } = await farm.finished(id);
  assert.equal(state, "done", `job ${id} is ${state}: ${error}`);
  assert.deepEqual([frames.done, chunks.done], [frames.total, chunks.total]);
  const sideFile = await farm.call("GET", `/v1/jobs/${id}/files/all.txt`);
  await checkOutput(plain, await farm.output(id), await sideFile.text());
}
