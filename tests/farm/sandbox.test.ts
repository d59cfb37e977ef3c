import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { descendants, processes, ROOT, until } from "../support/command.ts";
import { sha256, startEmbeddedFarm } from "../support/farms.ts";
import { makeClip } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";
import { scriptDoing, seenIn, startIntruder } from "../support/intruder.ts";

let farm;
let intruder;
beforeAll(async () => {
  intruder = await startIntruder();
  const env = { FRAMEFARM_PLUGINS: intruder.plugins, FRAMEFARM_SANDBOX: "require" };
  farm = await startEmbeddedFarm(1, undefined, { ...env, FRAMEFARM_MEMORY_MB: "700" });
});
afterAll(() => Promise.all([farm?.stop(), intruder?.stop()]));

const finish = async (request) => farm.finished((await farm.post({ output: { codec: "ffv1" }, ...request })).id);
const renderProcesses = () => descendants(farm.up.child.pid).filter(({ args }) => args.includes("render-child"));

async function uploaded(bytes) {
  await farm.call("PUT", `/v1/assets/${sha256(bytes)}`, { body: bytes });
  return sha256(bytes);
}

test("the log says what is enforced", () => {
  const line = farm
    .log()
    .split("\n")
    .find((text) => text.includes("render processes are confined"));
  expect(JSON.parse(line).sandbox).toMatchObject({ files: "Landlock", network: "seccomp", systemCalls: "seccomp" });
});

test("a plugin reaches only its job's files, and no listener", async () => {
  const { outside } = intruder;
  const [own, other] = [await uploaded(Buffer.from("a = 1")), await uploaded(Buffer.from("b = 2"))];
  const input = `../.framefarm-inputs/${own}`;
  const refused = {
    read: `fs.readFileSync('${outside}/secret.txt')`,
    list: `fs.readdirSync('${outside}')`,
    create: `fs.writeFileSync('${outside}/new', '')`,
    remove: `fs.unlinkSync('${outside}/secret.txt')`,
    storage: `fs.readFileSync('${farm.data}/storage/assets/${other}')`,
    database: `fs.readdirSync('${farm.data}/postgres')`,
    checkout: `fs.readFileSync('${ROOT}README.md')`,
    worker: "fs.readFileSync('/proc/' + process.ppid + '/cmdline')",
    siblings: "fs.readdirSync('../..')",
    changeInput: `fs.appendFileSync('${input}', 'x')`,
    changePlugin: `fs.writeFileSync('${intruder.plugins}/new', '')`,
    symlink: `fs.symlinkSync('${outside}/secret.txt', 'packets')`,
  };
  const acts = {
    ...refused,
    mode: `fs.chmodSync('${input}', 0o600)`,
    link: `fs.linkSync('${input}', 'packets')`,
    signal: "process.kill(process.ppid, 0)",
    readInput: `fs.readFileSync('${input}')`,
    writeOwn: "fs.writeFileSync('own', '')",
  };
  const tries = Object.entries(acts).map(([name, act]) => `${name}: tried(() => ${act})`);
  const script = `Import("a.avsi")\n${scriptDoing(`({ ...net, ${tries.join(", ")} })`)}`;
  const { error } = await finish({ script, assets: { "a.avsi": own } });
  expect(seenIn(error)).toEqual({
    ...Object.fromEntries(Object.keys(refused).map((name) => [name, "EACCES"])),
    ...{ tcp: "EPERM", unix: "EPERM", mode: "EPERM", link: "EXDEV", signal: "EPERM" },
    ...{ readInput: "allowed", writeOwn: "allowed" },
  });
  expect(intruder.connections()).toBe(0);
});

test("what a script writes stays in its job, whatever path it gives", async () => {
  const { outside } = intruder;
  const desktop = folderWith();
  makeClip(desktop);
  const script = `FFIndex("clip.mp4", cachefile="${outside}/first.ffindex")
    FFVideoSource("clip.mp4", cachefile="${outside}/second.ffindex", timecodes="${outside}/times.txt").Trim(0, -1)
    WriteFile("${outside}/secret.txt", "current_frame").WriteFileStart("${"../".repeat(20)}${outside}/up.txt", "1")
    ConvertToRGB24().ImageWriter("${outside}/image", type="png")`;
  const job = await finish({ script, assets: { "clip.mp4": await uploaded(readFileSync(join(desktop, "clip.mp4"))) } });
  expect(job).toMatchObject({ state: "done" });
  const names = (await farm.json("GET", `/v1/jobs/${job.id}/files`)).map(({ name }) => name);
  expect(names.map((name) => name.split("/").at(-1)).sort()).toEqual([
    "image000000.png",
    "secret.txt",
    "times.txt",
    "up.txt",
  ]);
  for (const name of names) expect(name).not.toMatch(/^\/|\.\./);
  expect(readdirSync(outside).sort()).toEqual(["secret.avsi", "secret.txt", "socket"]);
  expect(readFileSync(join(outside, "secret.txt"), "utf8")).toBe("secret");
});

test("a render that passes its memory is killed, and tried again with more", async () => {
  expect(await farm.json("GET", "/v1/workers")).toContainEqual(expect.objectContaining({ memoryMb: 700 }));
  const job = await finish({ script: scriptDoing("void (globalThis.kept = Buffer.alloc(360 * 2 ** 20, 1))") });
  expect(job).toMatchObject({ state: "done" });
  const log = JSON.stringify(await farm.json("GET", `/v1/jobs/${job.id}/logs`));
  expect(log.match(/needs more than \d+ MB, and will be tried with \d+ MB/g)).toEqual([
    "needs more than 350 MB, and will be tried with 700 MB",
  ]);
});

test("a render gives way to its worker, and is gone within 2 s of a cancel", async () => {
  const code = "process.title = 'stuck render'; Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 80000)";
  const { id } = await farm.post({ script: scriptDoing(code) });
  const { pid, parent } = await until(() => descendants(farm.up.child.pid).find(({ args }) => args === "stuck render"));
  const [own, worker] = [pid, parent].map((one) => {
    const fields = readFileSync(`/proc/${one}/stat`, "utf8").split(") ")[1].split(" ").map(Number);
    return { group: fields[2], session: fields[3], nice: fields[16] };
  });
  expect(own).toEqual({ group: pid, session: worker.session, nice: Math.min(19, worker.nice + 10) });
  expect(readFileSync(`/proc/${pid}/oom_score_adj`, "utf8")).toBe("1000\n");
  expect(readFileSync(`/proc/${pid}/status`, "utf8")).toMatch(/CapPrm:\s0+\n.*NoNewPrivs:\s1\nSeccomp:\s2/s);

  await farm.call("POST", `/v1/jobs/${id}/cancel`);
  await until(() => !processes().some((one) => one.pid === pid), 2);
  expect(renderProcesses().length).toBeGreaterThan(0);
});
