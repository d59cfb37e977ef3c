// `npm run bench -- [MEASURE…] [--runs N] [--avisynth COMMAND] [--workloads DIR] [--footage DIR]`: docs/performance.md.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { addon } from "@framefarm/native";
import { refuse } from "./report.js";
import { OVERHEADS, TO_NULL } from "./speed/overheads.js";
import { printHeading, toNull, transcode } from "./speed/peers.js";
import { prepareWorkloads } from "./speed/workloads.js";

const USUAL_WORKLOADS = fileURLToPath(new URL("../../shared/bench", import.meta.url));
const WORKLOADS = [...TO_NULL, "nnedi3", "transcode"];
const MEASURES = [...WORKLOADS, ...Object.keys(OVERHEADS)];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "3" },
    avisynth: { type: "string" },
    workloads: { type: "string" },
    footage: { type: "string" },
  },
});
const runs = Number(values.runs);
if (!Number.isInteger(runs) || runs < 1) refuse("--runs must be a whole number from 1 up.");
if (!positionals.every((name) => MEASURES.includes(name))) refuse(`The measures are ${MEASURES.join(", ")}.`);
const maker = resolve(values.workloads ?? USUAL_WORKLOADS, "make-footage");
const standIns = !existsSync(maker);
if (standIns && values.workloads !== undefined) refuse(`There is no ${maker}.`);
const footage = resolve(values.footage ?? join(tmpdir(), standIns ? "framefarm-stand-ins" : "framefarm-footage"));
const { env } = process;
const command = values.avisynth ?? env.FRAMEFARM_BENCH_AVISYNTH;
const avisynth = command?.includes("/") ? resolve(command) : command;
await prepareWorkloads(footage, standIns ? undefined : maker);

const absent = WORKLOADS.filter((name) => !existsSync(join(footage, `${name}.avs`)));
for (const name of absent) if (positionals.includes(name)) refuse(`There is no ${name}.avs in ${footage}.`);
/** @param {string} name */
const wanted = (name) => (positionals.length > 0 ? positionals.includes(name) : !absent.includes(name));

const version = execFileSync("ffmpeg", ["-version"], { encoding: "utf8" }).split(" ")[2];
const machine = `${cpus()[0]?.model}, ${availableParallelism()} CPUs, ${addon().activeVectorTarget()}`;
console.log(`${machine}; ffmpeg ${version}; medians of ${runs}`);
if (standIns) console.log(`There is no ${maker}: these are stand-ins on a test pattern.`);
if (!avisynth) console.log("Without AviSynth+: FRAMEFARM_BENCH_AVISYNTH or --avisynth names its command.");
console.log();

if (WORKLOADS.some(wanted)) printHeading();
const ratios = [];
for (const name of TO_NULL.filter(wanted)) ratios.push((await toNull(name, { footage, runs, avisynth })) ?? NaN);
if (wanted("nnedi3")) await toNull("nnedi3", { footage, runs });
const phases = wanted("transcode") && (await transcode({ footage, runs }));
console.log();
if (phases) console.log(`The farm's transcode: ${phases}`);
if (avisynth && ratios.length > 0) {
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  console.log(
    `Against AviSynth+ at its best: geometric mean ${mean.toFixed(2)}, least ${Math.min(...ratios).toFixed(2)}`,
  );
}
for (const [name, report] of Object.entries(OVERHEADS))
  if (wanted(name)) console.log((await report({ footage, runs })).join("\n"));
