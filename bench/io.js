// `npm run bench:io -- [--runs N] [--megabytes N] [--folder DIR]`: the addon's I/O modes beside plain calls, turn by turn.

import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { closeSync, fsyncSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { availableParallelism, cpus, release, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { addon } from "@framefarm/native";
import { summarize } from "./speed/measure.js";

/** @typedef {import("@framefarm/native").FileReader} FileReader */
/** @typedef {import("@framefarm/native").FileWriter} FileWriter */
/** @typedef {{ name: string, reader: (path: string) => FileReader, writer: (path: string) => FileWriter }} Mode */
/** @typedef {{ name: string, prepare: () => void, run: (mode: Mode) => void }} Workload */

const { values } = parseArgs({
  options: {
    runs: { type: "string", default: "9" },
    megabytes: { type: "string", default: "256" },
    folder: { type: "string", default: tmpdir() },
  },
});
const runs = Number(values.runs);
const megabytes = Number(values.megabytes);
if (!Number.isInteger(runs) || runs < 1 || !Number.isInteger(megabytes) || megabytes < 8) {
  console.error("--runs must be a whole number from 1 up, and --megabytes from 8 up.");
  process.exit(2);
}

const size = megabytes * 2 ** 20;
/** As much as libav asks for. */
const block = randomBytes(64 * 1024);
/** What is read after each seek: about a group of pictures. */
const BURST = 2 ** 20;
const native = addon();

/** @type {Mode} */
const plain = {
  name: "plain",
  reader(path) {
    const file = openSync(path, "r");
    return { read: (offset, into) => readSync(file, into, 0, into.length, offset), close: () => closeSync(file) };
  },
  writer(path) {
    const file = openSync(path, "w");
    return { write: (bytes) => void writeSync(file, bytes), finish: () => closeSync(file) };
  },
};

/** @param {import("@framefarm/native").IoMode} mode @returns {Mode[]} None if the system refuses it. */
function ifAvailable(mode) {
  const name = `${mode.queue}${mode.direct ? ", direct" : ""}`;
  const use = () => {
    native.useIo(mode);
    return native;
  };
  const before = use().ioStatus();
  const trial = new native.FileWriter(output);
  trial.write(block);
  trial.finish();
  if (before.queue !== mode.queue || (mode.direct && native.ioStatus().directBytes === before.directBytes)) {
    console.log(`Not available here: ${name}`);
    return [];
  }
  return [{ name, reader: (path) => new (use().FileReader)(path), writer: (path) => new (use().FileWriter)(path) }];
}

/** @param {Mode} mode @param {number[]} starts @param {number} bytes From each start. */
function read(mode, starts, bytes) {
  const reader = mode.reader(source);
  for (const start of starts) {
    for (let done = 0; done < bytes; done += block.length) {
      if (reader.read(start + done, block) !== block.length) throw new Error(`${mode.name} read too little`);
    }
  }
  reader.close();
}

/** @param {Mode} mode @param {string} path @param {boolean} toDisk */
function write(mode, path, toDisk) {
  const writer = mode.writer(path);
  for (let done = 0; done < size; done += block.length) writer.write(block);
  writer.finish();
  if (!toDisk) return;
  const file = openSync(path, "r");
  fsyncSync(file);
  closeSync(file);
}

/** Unaligned, and spread over the file by the golden ratio. */
const seeks = Array.from({ length: megabytes >> 2 }, (_, i) => Math.floor(((i * 0.618034) % 1) * (size - BURST)));
/** With these flags dd only calls posix_fadvise(POSIX_FADV_DONTNEED) on the whole file. */
const cool = () => void execFileSync("dd", [`if=${source}`, "iflag=nocache", "count=0", "status=none"]);
const warm = () => read(plain, [0], size);
const removeOutput = () => rmSync(output, { force: true });

/** @type {Workload[]} */
const WORKLOADS = [
  { name: "Read, cold", prepare: cool, run: (mode) => read(mode, [0], size) },
  { name: "Read, warm", prepare: warm, run: (mode) => read(mode, [0], size) },
  { name: "Seeks, cold", prepare: cool, run: (mode) => read(mode, seeks, BURST) },
  { name: "Seeks, warm", prepare: warm, run: (mode) => read(mode, seeks, BURST) },
  { name: "Write", prepare: removeOutput, run: (mode) => write(mode, output, false) },
  { name: "Write, fsync", prepare: removeOutput, run: (mode) => write(mode, output, true) },
];

/** @param {Workload} workload @param {Mode} mode @returns {import("./speed/measure.js").Figures} */
function time({ prepare, run }, mode) {
  prepare();
  const used = process.cpuUsage();
  const start = performance.now();
  run(mode);
  const wall = performance.now() - start;
  const { user, system } = process.cpuUsage(used);
  return { wall, cpu: (user + system) / 1000, megabytes };
}

const folder = mkdtempSync(join(values.folder, "framefarm-bench-"));
const source = join(folder, "source");
const output = join(folder, "output");
try {
  const modes = [
    plain,
    ...[false, true].flatMap((direct) => [
      ...ifAvailable({ queue: "uring", direct }),
      ...ifAvailable({ queue: "threads", direct }),
    ]),
  ];
  write(plain, source, true);
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} CPUs, Linux ${release()}; ${megabytes} MiB`);
  console.log(`Wall / CPU in ms, medians of ${runs}\n`);
  console.log(`| Workload | ${modes.map(({ name }) => name).join(" | ")} |\n|---|${"--:|".repeat(modes.length)}`);
  for (const workload of WORKLOADS) {
    const results = modes.map((mode) => ({ mode, figures: [time(workload, mode)] }));
    for (let run = 1; run < runs; run++) {
      // A different mode goes first each time, so that none always inherits the same state of the disk.
      const first = run % results.length;
      for (const { mode, figures } of [...results.slice(first), ...results.slice(0, first)]) {
        figures.push(time(workload, mode));
      }
    }
    const cells = results
      .map(({ figures }) => summarize(figures))
      .map(({ wall, cpu }) => `${wall.toFixed(0)} / ${cpu.toFixed(0)}`);
    console.log(`| ${workload.name} | ${cells.join(" | ")} |`);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
