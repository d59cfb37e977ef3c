import { randomUUID } from "node:crypto";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { addon } from "@framefarm/native";
import { openStorage } from "@framefarm/storage";
import { afterAll, beforeAll, expect, test } from "vitest";
import { descendants, processes, ROOT, until } from "../../../tests/support/command.ts";
import { ffmpeg } from "../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../tests/support/folders.ts";
import { scriptDoing, seenIn, startIntruder } from "../../../tests/support/intruder.ts";
import { weightsFolder } from "../../../tests/support/nnedi3-weights.ts";
import { failureOf, slotOn, storeAsset } from "../../../tests/support/slots.ts";

const LOAD_ADDON = `const native = { exports: {} };
  process.dlopen(native, '${ROOT}packages/native/build/Release/framefarm.node');`;

let intruder;
let storage;
beforeAll(async () => {
  intruder = await startIntruder();
  storage = await openStorage(folderWith(), {});
});
afterAll(() => intruder?.stop());

const startSlot = (env = {}, support = undefined) =>
  slotOn(storage, { env: { FRAMEFARM_PLUGINS: intruder.plugins, ...env }, support });
const seenBy = async (running) => seenIn((await failureOf(running)).message);
const children = () => descendants(process.pid).filter(({ args }) => args.includes("render-child"));

test("a job keeps its process from chunk to chunk, and the next job gets the spare", async () => {
  const { run, inputs } = startSlot();
  const asset = await storeAsset(storage, "a.avsi", "a = 1");
  const once = scriptDoing("globalThis.loaded ? 'again' : void (globalThis.loaded = true)");
  const jobId = randomUUID();
  await run(`Import("a.avsi")\n${once}`, [asset], [0, 1], { jobId });
  const before = children();
  await run(`Import("a.avsi")\n${once}`, [asset], [1, 2], { jobId });
  expect(children()).toEqual(before);
  expect([before.length, inputs()]).toEqual([2, [asset.sha256]]);

  const [pid, loaded] = await seenBy(run(scriptDoing("[process.pid, 'loaded' in globalThis]")));
  expect(loaded).toBe(false);
  expect(before.map((child) => child.pid)).toContain(pid);
  await until(() => children().length === 1 && inputs().length === 0);
});

test("scripts find no file of the machine, even without the kernel's help", async () => {
  const { outside } = intruder;
  const { run } = startSlot({ FRAMEFARM_SANDBOX: "off" });
  const font = addon().findFont({ family: "Liberation Sans", bold: false, italic: false });
  const folder = folderWith();
  copyFileSync(font.path, join(folder, "a.ttf"));
  ffmpeg(folder, "-f lavfi -i testsrc=s=16x16 -frames 1 a.png");
  const calls = [
    `Import("${outside}/secret.avsi")`,
    `Import("${"../".repeat(20)}${outside}/secret.avsi")`,
    `BlankClip().Subtitle("a", font="${folder}/a.ttf")`,
    `BlankClip().Subtitle("a", font_filename="${folder}/a.ttf")`,
    `FFVideoSource("${folder}/a.png")`,
    `BlankClip().ConditionalReader("${outside}/secret.txt", "a")`,
  ];
  const tries = calls.map(
    (call, i) => `got = "opened"\ntry { ${call} } catch (e) { got = e }
      Assert(FindStr(got, "among the job's assets") > 0, "${i}: " + got)`,
  );
  const script = `${tries.join("\n")}\nAssert(!Exist("${outside}/secret.txt"))\nBlankClip(3, 16, 16, "YV12")`;
  expect((await run(script)).value.video.frames).toBe(3);
});

test("on the first Landlock, seccomp stands in for signals and truncation", async () => {
  const secret = `${intruder.outside}/secret.txt`;
  const code = `({ ...net, read: tried(() => fs.readFileSync('${secret}')), self: tried(() => process.kill(process.pid, 0)),
    signal: tried(() => process.kill(process.ppid, 0)),
    truncate: tried(() => fs.openSync('${intruder.plugins}/package.json', fs.constants.O_TRUNC)) })`;
  expect(await seenBy(startSlot({}, { landlock: 1, seccomp: true }).run(scriptDoing(code)))).toEqual({
    ...{ tcp: "EPERM", unix: "EPERM", read: "EACCES" },
    ...{ self: "allowed", signal: "EPERM", truncate: "EPERM" },
  });
});

test("without kernel support it runs, follows no link in place of a journal, and ends what a render started", async () => {
  const { run } = startSlot({}, { landlock: 0, seccomp: false });
  const secret = `${intruder.outside}/secret.txt`;
  const code = `[net, fs.readFileSync('${secret}', 'utf8'), child.spawn('sleep', ['60']).pid]`;
  const [net, text, pid] = await seenBy(run(scriptDoing(code)));
  expect([net, text]).toEqual([{ tcp: "allowed", unix: "allowed" }, "secret"]);
  await until(() => !processes().some((one) => one.pid === pid), 10);

  expect(await failureOf(run(scriptDoing(`fs.symlinkSync('${secret}', 'journal')`), [], [0, 1]))).toMatchObject({
    message: "what the render process left as its journal is not a plain file",
  });
});

test("a process is served only its job's assets and indexes", async () => {
  const [other, own] = [await storeAsset(storage, "a", "other"), await storeAsset(storage, "a", "own")];
  const requests = [
    { ask: "read", asset: own.sha256, offset: 0, reader: 0 },
    { ask: "read", asset: other.sha256, offset: 0, reader: 0 },
    { ask: "link", asset: other.sha256 },
    { ask: "file", asset: other.sha256, loading: true },
    { ask: "getIndex", topic: "tracks", identity: other.sha256 },
    { ask: "putIndex", topic: "tracks", identity: `${own.sha256}\n${other.sha256}` },
  ];
  const code = `${LOAD_ADDON}
    ${JSON.stringify(requests)}.map((request) => {
      try { return String(native.exports.askWorker(JSON.stringify(request), new Uint8Array())); }
      catch (error) { return error.message; }
    })`;
  expect(await seenBy(startSlot().run(scriptDoing(code), [own]))).toEqual([
    "own",
    ...Array(5).fill("that is not an asset of this job"),
  ]);
});

test("a worker that cannot be reached is not the script's fault", async () => {
  const asset = await storeAsset(storage, "a.avsi", "a = 1");
  const cut = scriptDoing("process.env.FRAMEFARM_LINKS.split(' ').forEach((link) => fs.closeSync(Number(link)))");
  expect(await failureOf(startSlot().run(`${cut}\nImport("a.avsi")`, [asset]))).toMatchObject({
    permanent: false,
    message: expect.stringContaining("cannot reach its worker"),
  });
});

test("owners share no index", async () => {
  const folder = folderWith();
  ffmpeg(folder, "-f lavfi -i testsrc=s=16x16 -frames 3 -pix_fmt yuv420p a.mkv");
  const asset = await storeAsset(storage, "a.mkv", readFileSync(join(folder, "a.mkv")));
  const { run } = startSlot();
  for (const ownerScope of ["a", "b"]) await run('FFVideoSource("a.mkv")', [asset], [], { ownerScope });
  const keys = [];
  for await (const { key } of storage.list("indexes/")) keys.push(key);
  const namesOf = (scope) => keys.flatMap((key) => key.split(`indexes/${scope}-`)[1] ?? []).sort();
  expect(namesOf("a").length).toBeGreaterThan(0);
  expect(namesOf("b")).toEqual(namesOf("a"));
});

test.each([
  ["a growing heap", "const kept = []; for (let i = 0; i < 2000; i++) kept.push(Array(1e5).fill(i + 0.5))"],
  ["a fatal allocation", "fs.writeSync(2, 'FATAL ERROR: JavaScript heap out of memory'); process.abort()"],
])("%s fails the task for memory", async (_, code) => {
  const { run } = startSlot({ FRAMEFARM_MEMORY_MB: "256" });
  expect(await failureOf(run(scriptDoing(code)))).toMatchObject({ permanent: false, memoryMb: 256 });
});

test("a process that is killed for another reason is not given more memory", async () => {
  const failure = await failureOf(startSlot().run(scriptDoing("process.kill(process.pid, 'SIGKILL')")));
  expect([failure.message, failure.memoryMb]).toEqual(["the render process was killed by SIGKILL.", undefined]);
});

test("installed fonts, the data folder and OpenCL work in it", { timeout: 180_000 }, async () => {
  const pocl = addon()
    .openClDevices()
    .findIndex(({ platform }) => platform === "Portable Computing Language");
  const script = `c = BlankClip(1, 32, 8, "Y8").Subtitle("a").NNEDI3CL(1, nsize=0, nns=0, device=${pocl})
    global current_frame = 0
    luma = AverageLuma(c)
    ${scriptDoing(`${LOAD_ADDON} native.exports.openClReads()`)}`;
  expect(await seenBy(startSlot({ FRAMEFARM_DATA_DIR: weightsFolder() }).run(script))).toBeGreaterThan(0);
});
