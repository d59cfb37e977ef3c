// `npm run bench -- [WORKLOAD…] [--runs N] [--workloads DIR] [--footage DIR]`: Framefarm beside ffmpeg, turn by turn.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { addon } from "@framefarm/native";
import { measure, summarize } from "./measure.js";

const FRAMEFARM = [process.execPath, fileURLToPath(new URL("../packages/cli/bin/framefarm.js", import.meta.url))];

/** What each program does with the frames. @type {Record<string, { framefarm: string[], ffmpeg: string[] }>} */
const OUTPUTS = {
  resize: { framefarm: ["-o", "null"], ffmpeg: ["-f", "null", "-"] },
  transcode: {
    framefarm: ["-o", "framefarm.mp4", "--preset", "veryfast", "--crf", "20"],
    ffmpeg: "-c:v libx264 -preset veryfast -crf 20 -c:a aac -b:a 96k -movflags +faststart ffmpeg.mp4".split(" "),
  },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "3" },
    workloads: { type: "string", default: fileURLToPath(new URL("../../shared/bench", import.meta.url)) },
    footage: { type: "string", default: join(tmpdir(), "framefarm-footage") },
  },
});

/** @param {string} message @returns {never} */
function refuse(message) {
  console.error(message);
  process.exit(2);
}

const runs = Number(values.runs);
if (!Number.isInteger(runs) || runs < 1) refuse("--runs must be a whole number from 1 up.");
const names = positionals.length > 0 ? positionals : Object.keys(OUTPUTS);
const workloads = names.map((name) => ({
  name,
  ...(OUTPUTS[name] ?? refuse(`The workloads are ${Object.keys(OUTPUTS).join(", ")}.`)),
}));
const footage = resolve(values.footage);
if (!existsSync(join(footage, "complete"))) {
  const maker = resolve(values.workloads, "make-footage");
  if (!existsSync(maker))
    refuse(`There is no ${maker}; --workloads names the folder with the scripts and make-footage.`);
  console.error(`Making about 1 GB of footage in ${footage}.`);
  execFileSync(maker, [footage], { stdio: "inherit" });
  writeFileSync(join(footage, "complete"), "");
}

const version = execFileSync("ffmpeg", ["-version"], { encoding: "utf8" }).split(" ")[2];
console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} CPUs, ${addon().activeVectorTarget()}; ffmpeg ${version}; medians of ${runs}`,
);
/** @param {string[]} cells */
const printRow = (...cells) =>
  console.log(cells.map((cell, i) => (i < 2 ? cell.padEnd(11) : cell.padStart(10))).join(""));
printRow("workload", "program", "wall s", "CPU s", "peak MB", "speed");

for (const { name, framefarm, ffmpeg } of workloads) {
  const filters =
    /^# ffmpeg: (.*)/.exec(readFileSync(join(footage, `${name}.avs`), "utf8"))?.[1] ??
    refuse(`${name}.avs gives no ffmpeg command.`);
  const ours = [];
  const theirs = [];
  for (let run = 0; run < runs; run++) {
    theirs.push(
      await measure(["ffmpeg", "-nostdin", "-v", "error", "-y", ...filters.trim().split(/\s+/), ...ffmpeg], footage),
    );
    ours.push(await measure([...FRAMEFARM, "render", `${name}.avs`, ...framefarm], footage));
  }
  const peer = summarize(theirs);
  for (const [program, { wall, cpu, megabytes }] of Object.entries({ ffmpeg: peer, framefarm: summarize(ours) })) {
    printRow(name, program, wall.toFixed(2), cpu.toFixed(2), megabytes.toFixed(0), `${(peer.wall / wall).toFixed(2)}x`);
  }
}
