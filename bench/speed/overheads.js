// What Framefarm spends besides computing pixels, and how it scales with threads and length.

import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DiskTree, InputFiles, openScript, render, requireClip } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { addon } from "@framefarm/native";
import { FRAMEFARM } from "../local-farm.js";
import { median } from "../report.js";
import { measure, race, summarize } from "./measure.js";
import { throughFarm } from "./peers.js";
import { followedBy } from "./workloads.js";

/** @typedef {import("./peers.js").Setup} Setup */

export const TO_NULL = ["resize", "grade", "deinterlace", "restore", "compose"];
const PLANNED_FRAMES = 20_000;
/** Each is one task a frame. */
const PLANNED_CALLS = [
  "Blur(1)",
  "Clense()",
  "Limiter()",
  "Repair(source, 2)",
  "BicubicResize(80, 80)",
  "Crop(8, 8, 64, 64)",
  "mt_makediff(source)",
  "Merge(source, 0.3)",
  "BWDIF(1)",
  'Expr("x x[1,0] max")',
];

/** @param {string} script @param {string[]} more */
const toNull = (script, ...more) => [FRAMEFARM, "render", script, "-o", "null", ...more];

/** @param {Setup} setup */
async function threads({ footage, runs }) {
  const lines = [];
  for (const [name, script] of [
    ["restore", "restore.avs"],
    ["restore at five times the length", followedBy(footage, "restore", "Loop(5)")],
  ]) {
    /** @param {string} count */
    const on = (count) => () => measure(toNull(`${script}`, "--threads", count), footage);
    // Two processes share nothing but the machine, so they show what it allows.
    const pair = async () => summarize(await Promise.all([on("1")(), on("1")()]));
    const results = await race({ one: on("1"), two: on("2"), pair }, runs);
    const [one = NaN, two = NaN, apart = NaN] = results.map(({ wall }) => wall);
    lines.push(
      `Two threads against one, ${name}: ${(one / two).toFixed(2)} (${one.toFixed(2)} s and ${two.toFixed(2)} s)`,
      `  Two processes of one thread, side by side: ${((2 * one) / apart).toFixed(2)}`,
    );
  }
  return lines;
}

/** @param {Setup} setup */
async function start({ footage }) {
  const words = ["transcode.avs", "--chunk-frames", "24", "--frames", "0-503"];
  // Entries are paired by their order, which takes one worker.
  const { entries } = await throughFarm(footage, words, ["--workers", "1"]);
  /** @param {string} message */
  const times = (message) =>
    entries.filter(({ task, msg }) => task === "chunk" && msg === message).map(({ time }) => Date.parse(time));
  /** The first chunk finds the worker cold. @param {number[]} since */
  const waits = (since) => {
    const all = times("first frame")
      .slice(1)
      .map((time, i) => time - (since[i] ?? NaN));
    return `${median(all).toFixed(0)} ms at the median of ${all.length}, ${Math.max(...all)} ms at most`;
  };
  return [
    `A warm worker, from taking a chunk to its first frame: ${waits(times("started").slice(1))}`,
    `The same from the end of its last chunk: ${waits(times("finished"))}`,
  ];
}

/** @param {Setup} setup */
async function info({ footage, runs }) {
  writeFileSync(join(footage, "one-line.avs"), "BlankClip()");
  const entrants = {
    info: () => measure([FRAMEFARM, "info", "one-line.avs"], footage),
    node: () => measure([process.execPath, "-e", "0"], footage),
  };
  const [own, bare] = (await race(entrants, 5 * runs)).map(({ wall }) => (1000 * wall).toFixed(0));
  return [`framefarm info on one line: ${own} ms; Node with nothing to do: ${bare} ms`];
}

/** On tiny pictures, by the clock of JavaScript's thread. @param {Setup} setup */
async function planning({ footage, runs }) {
  const calls = [...PLANNED_CALLS, ...PLANNED_CALLS];
  const text = `source = BlankClip(${PLANNED_FRAMES}, 64, 64, "YV12").Expr("frameno")\nsource.${calls.join(".")}`;
  const source = { name: "planning.avs", path: join(footage, "planning.avs"), text };
  /** @param {(engine: import("@framefarm/core").Engine, clip: import("@framefarm/core").Clip) => Promise<void>} work */
  const microseconds = async (work) => {
    const times = [];
    for (let run = 0; run < runs; run++) {
      const files = new InputFiles(new DiskTree(), footage);
      const { value, host, close } = openScript(source, { filters: FILTERS, files });
      const before = addon().threadCpuSeconds();
      await work(host.engine, requireClip(value)).finally(close);
      times.push(addon().threadCpuSeconds() - before);
    }
    // With BlankClip and its Expr.
    return ((1e6 * median(times)) / PLANNED_FRAMES / (calls.length + 2)).toFixed(2);
  };
  const planned = await microseconds(async (engine, { video }) => {
    for (let n = 0; video && n < video.frames; n++) {
      engine.announce(video.frame(n).picture);
      engine.endTurn();
    }
  });
  const rendered = await microseconds((engine, clip) => render(engine, clip, []));
  return [`Planning, per filter per frame: ${planned} µs; with queueing its task and waiting for it: ${rendered} µs`];
}

/** @param {Setup} setup */
async function memory({ footage }) {
  const lines = [];
  for (const name of TO_NULL.filter((name) => existsSync(join(footage, `${name}.avs`)))) {
    const peaks = [];
    for (const script of [`${name}.avs`, followedBy(footage, name, "Loop(10)")])
      peaks.push((await measure(toNull(script), footage)).megabytes.toFixed(0));
    lines.push(`Peak memory, ${name}: ${peaks[0]} MB, and ${peaks[1]} MB at ten times the length`);
  }
  return lines;
}

/** Each gives the lines to print. */
export const OVERHEADS = { threads, start, info, planning, memory };
