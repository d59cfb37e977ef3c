// Framefarm beside ffmpeg and AviSynth+.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { usableThreads } from "@framefarm/core";
import { FRAMEFARM, startFarm } from "../local-farm.js";
import { median, printRow, refuse } from "../report.js";
import { measure, race } from "./measure.js";
import { ffmpegCommand, followedBy } from "./workloads.js";

/** @typedef {import("./measure.js").Figures} Figures */
/** @typedef {{ footage: string, runs: number, avisynth?: string }} Setup */

const ENCODING = ["--codec", "h264", "--preset", "veryfast", "--crf", "20"];
const FFMPEG_ENCODING = "-c:v libx264 -preset veryfast -crf 20 -c:a aac -b:a 96k -movflags +faststart ffmpeg.mp4";
/** A worker starts its spare render processes after it is ready. */
const SETTLING_MILLISECONDS = 2000;

export function printHeading() {
  printRow("Workload", "Program", "Wall, s", "CPU, s", "Peak, MB", "Its time over Framefarm's");
  printRow("-", "-", "-:", "-:", "-:", "-:");
}

/** The first result is Framefarm's. @param {string} workload @param {(Figures & { name: string })[]} results */
function printResults(workload, results) {
  for (const [i, { name, wall, cpu, megabytes }] of results.entries()) {
    const ratio = i === 0 ? "" : (wall / (results[0]?.wall ?? NaN)).toFixed(2);
    printRow(i === 0 ? workload : "", name, wall.toFixed(2), cpu.toFixed(2), megabytes.toFixed(0), ratio);
  }
}

/** Gives AviSynth+'s best time over Framefarm's, if it ran. @param {string} name @param {Setup} setup */
export async function toNull(name, { footage, runs, avisynth }) {
  /** @param {string[]} command */
  const entrant =
    (...command) =>
    () =>
      measure(command, footage);
  /** @type {Record<string, () => Promise<Figures>>} */
  const entrants = { Framefarm: entrant(FRAMEFARM, "render", `${name}.avs`, "-o", "null") };
  const ffmpeg = ffmpegCommand(footage, name);
  if (ffmpeg) entrants.ffmpeg = entrant(...ffmpeg, "-f", "null", "-");
  for (const threads of [0, usableThreads(), 2 * usableThreads()]) {
    if (!avisynth) break;
    const script = threads ? followedBy(footage, name, `Prefetch(${threads})`) : `${name}.avs`;
    entrants[`AviSynth+${threads ? `, Prefetch(${threads})` : ""}`] = entrant(avisynth, "render", script, "-o", "null");
  }
  const results = await race(entrants, runs);
  printResults(name, results);
  const theirs = results.filter(({ name }) => name.startsWith("AviSynth+")).map(({ wall }) => wall);
  return avisynth ? Math.min(...theirs) / (results[0]?.wall ?? NaN) : undefined;
}

/**
 * Submits to a new farm, which has neither the asset nor a chunk, and downloads. Its start is not timed.
 * @param {string} footage @param {string[]} words @param {string[]} [farmFlags]
 */
export async function throughFarm(footage, words, farmFlags) {
  const folder = mkdtempSync(join(tmpdir(), "framefarm-bench-"));
  const farm = await startFarm(folder, farmFlags);
  try {
    await sleep(SETTLING_MILLISECONDS);
    const before = farm.usage();
    const settings = { FRAMEFARM_URL: farm.url, FRAMEFARM_TOKEN: farm.token };
    const command = [FRAMEFARM, "submit", ...words, "-o", join(folder, "out.mp4"), ...ENCODING];
    const began = Date.now();
    const client = await measure(command, footage, settings);
    const after = farm.usage();
    const cpu = client.cpu + after.cpu - before.cpu;
    return { wall: client.wall, cpu, megabytes: client.megabytes + after.megabytes, entries: farm.entries(), began };
  } finally {
    await farm.stop();
    rmSync(folder, { recursive: true });
  }
}

/** Gives a line on where the farm's time went. @param {Setup} setup */
export async function transcode({ footage, runs }) {
  const ffmpeg = ffmpegCommand(footage, "transcode") ?? refuse("transcode.avs gives no ffmpeg command.");
  /** @type {Record<string, number>[]} */
  const phases = [];
  const entrants = {
    "Framefarm, submit to download": async () => {
      const run = await throughFarm(footage, ["transcode.avs"]);
      phases.push(phasesOf(run));
      return run;
    },
    ffmpeg: () => measure([...ffmpeg, ...FFMPEG_ENCODING.split(" ")], footage),
  };
  printResults("transcode", await race(entrants, runs));
  const names = Object.keys(phases[0] ?? {});
  return names.map((name) => `${name} ${median(phases.map((run) => run[name] ?? NaN)).toFixed(1)} s`).join(", ");
}

/** Seconds, by the farm's log. With several workers, chunks also run during the sound. @param {Awaited<ReturnType<typeof throughFarm>>} run */
function phasesOf({ entries, began, wall }) {
  /** @param {string} task @param {string} message */
  const last = (task, message) =>
    (Date.parse(entries.findLast((entry) => entry.task === task && entry.msg === message)?.time ?? "") - began) / 1000;
  const [uploaded, probed] = [last("probe", "started"), last("probe", "finished")];
  const [heard, rendered] = [last("sound", "finished"), last("chunk", "finished")];
  return {
    "reading and uploading": uploaded,
    probe: probed - uploaded,
    sound: heard - probed,
    chunks: rendered - heard,
    "stitching and downloading": wall - rendered,
  };
}
