import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Clip, Engine, mediaWriter, packetFileAt, render, resolveOutput } from "@framefarm/core";
import { downloadFile, openStorage, uploadFile } from "@framefarm/storage";
import { expect, test } from "vitest";
import { launch, ROOT } from "../../../tests/support/command.ts";
import { probe } from "../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../tests/support/folders.ts";
import { noiseClip } from "../../../tests/support/scripts.ts";

const OPEN_FILES = 64;
const STITCH = `
  import { execFileSync } from "node:child_process";
  import { readFileSync } from "node:fs";
  import { openStorage } from "@framefarm/storage";
  import { stitch } from "./services/stitcher/dist/stitch.js";
  const { store, tasks } = JSON.parse(readFileSync(process.argv[1], "utf8"));
  const storage = await openStorage(store, {});
  // Only now, as Node opens many modules at once.
  execFileSync("prlimit", ["--nofile=${OPEN_FILES}", "--pid", String(process.pid)]);
  const results = [];
  for (const task of tasks) {
    const before = process.cpuUsage();
    const { value } = await stitch({ ...task, signal: new AbortController().signal, onActivity() {} }, storage);
    const { user, system } = process.cpuUsage(before);
    results.push({ key: value.key, cpu: user + system });
  }
  console.log(JSON.stringify(results));`;

test("2,000 chunks at 24000/1001 join without drift, with few open files and at a linear cost", async () => {
  const [folder, store] = [folderWith(), folderWith()];
  const storage = await openStorage(store, {});
  const output = resolveOutput({});
  const engine = new Engine({ threads: 1 });
  // A packet file counts from its own first frame, so one can stand in many places.
  const parts = [];
  for (const frames of [1, 2, 7]) {
    const video = noiseClip("YV12", 16, 16, 1, frames).video.with({ fps: { num: 24_000, den: 1001 } });
    const [clip, path, key] = [new Clip(video, undefined), join(folder, "packets"), `parts/${frames}`];
    await render(engine, clip, [mediaWriter(packetFileAt(path), clip, output, 1)]);
    parts.push({ key, frames, ...(await uploadFile(storage, key, path)) });
  }
  engine.close();

  const taskOf = (count, container) => {
    const chunks = Array.from({ length: count }, (_, i) => parts[i % parts.length]);
    const frames = chunks.reduce((sum, chunk) => sum + chunk.frames, 0);
    return {
      id: { jobId: crypto.randomUUID(), kind: "stitch", index: 0 },
      attempt: 1,
      assignment: { chunks, plan: { video: { frames, fpsNum: 24_000, fpsDen: 1001 } } },
      output: { ...output, container },
      folder: folderWith(),
    };
  };
  const tasks = [taskOf(250, "mp4"), taskOf(2000, "mp4"), taskOf(2000, "mkv")];
  writeFileSync(join(folder, "tasks.json"), JSON.stringify({ store, tasks }));
  const words = ["--input-type=module", "-e", STITCH, join(folder, "tasks.json")];
  const done = await launch(process.execPath, words, { cwd: ROOT }).ended;
  expect(done.status, done.stderr).toBe(0);
  const [few, mp4, mkv] = JSON.parse(done.stdout);

  const timesOf = async ({ key }, name) => {
    await downloadFile(storage, key, join(folder, name), {});
    const { video, packets } = probe(folder, name, "-show_entries", "packet=pts");
    expect(video.nb_read_frames).toBe("6663");
    return packets.map(({ pts }) => pts).sort((a, b) => a - b);
  };
  const ticks = Array.from({ length: 666 * 10 + 3 }, (_, n) => n * 1001);
  expect(await timesOf(mp4, "a.mp4")).toEqual(ticks);
  expect(await timesOf(mkv, "a.mkv")).toEqual(ticks.map((tick) => Math.round(tick / 24)));
  expect(readFileSync(join(folder, "a.mp4"), "latin1").match(/x264 - core/g)).toHaveLength(1);
  // Eight times the chunks. A quadratic cost would be 64 times.
  expect(mp4.cpu / few.cpu).toBeLessThan(16);
});
