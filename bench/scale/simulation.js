// Workers and stitchers in one process. Each is the real agent, with its own connections, but renders and stores nothing.

import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { publish, startAgent } from "@framefarm/agent";

/** @typedef {import("@framefarm/agent").Task} Task */
/** @typedef {import("@framefarm/agent").Outcome} Outcome */

const CHUNK_FRAMES = 240;
const STARTED_AT_ONCE = 20;

const [workers = 0, chunkMilliseconds = 0] = process.argv.slice(2).map(Number);
/** @param {string} text */
const sha256 = (text) => createHash("sha256").update(text).digest("hex");

const rendered = new Set();
let renders = 0;
const released = new Promise((resolve) => {
  process.on("message", (message) => {
    if (message === "release") resolve(undefined);
    else process.send?.({ distinct: rendered.size, all: renders });
  });
});

/** The script is the number of chunks. @param {Task} task @returns {Promise<Outcome>} */
async function probe({ id, assignment }) {
  const chunks = Array.from({ length: Number(assignment.script?.text) }, (_, i) => ({
    firstFrame: CHUNK_FRAMES * i,
    endFrame: CHUNK_FRAMES * (i + 1),
    key: sha256(`${id.jobId} ${i}`),
    cost: CHUNK_FRAMES,
  }));
  const frames = CHUNK_FRAMES * chunks.length;
  const video = { width: 1920, height: 1080, frames, fpsNum: 24, fpsDen: 1, pixelType: "YV12" };
  return { $case: "plan", value: { video, audio: undefined, chunks, plugins: [] } };
}

/** @param {Task} task */
const finish = (task) => publish(task, CHUNK_FRAMES, async (key) => ({ sha256: sha256(key), bytes: 1000 }));

/** @param {Task} task */
async function render(task) {
  await released;
  // Spread evenly about the mean, so that workers do not report in step.
  if (chunkMilliseconds > 0) await sleep(chunkMilliseconds * (0.5 + Math.random()), undefined, { signal: task.signal });
  rendered.add(`${task.id.jobId} ${task.id.index}`);
  renders++;
  return finish(task);
}

/** @param {"worker" | "stitcher"} role */
const start = (role) =>
  startAgent(role, process.env, () => ({
    traits: { threads: 1, vectorTarget: "none", build: "simulated", plugins: [], memoryMb: 1000 },
    lanes: new Map(
      role === "worker"
        ? [
            ["probe", probe],
            ["render", render],
          ]
        : [["stitch", finish]],
    ),
    close: async () => {},
  }));

/** @type {("worker" | "stitcher")[]} */
const roles = [...Array(workers).fill("worker"), ...Array(Math.ceil(workers / 20)).fill("stitcher")];
while (roles.length > 0) await Promise.all(roles.splice(0, STARTED_AT_ONCE).map(start));
process.send?.("ready");
