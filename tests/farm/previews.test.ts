import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { getPriority } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { descendants, startFramefarm, until } from "../support/command.ts";
import { clientOf, sha256 } from "../support/farms.ts";
import { decodedFrames, ffmpeg, probe, psnr } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";
import { filterCode, pluginFiles, pluginsFolder } from "../support/plugins.ts";
import { startSimulatedFarm } from "../support/simulated.ts";
import { newToken } from "./roles.ts";

const folder = folderWith();
const blank = (color) => `BlankClip(length=5, width=32, height=16, pixel_type="RGB24", color=$${color})`;
const ENDLESS = "while (true) { }";
let farm;
let worker;
let replica;
let assets;

async function upload(body) {
  await farm.call("PUT", `/v1/assets/${sha256(body)}`, { body: Buffer.from(body) });
  return sha256(body);
}
const check = (body) => farm.json("POST", "/v1/checks", { body });
const preview = (body, as, client = farm) => client.call("POST", "/v1/previews", { body, as });
async function pixels(pending, name = "shown.png") {
  const response = await pending;
  const bytes = Buffer.from(await response.arrayBuffer());
  expect(response.ok ? 200 : String(bytes)).toBe(200);
  writeFileSync(join(folder, name), bytes);
  return decodedFrames(folder, name, "rgb24");
}
const colorOf = async (pending) => (await pixels(pending)).subarray(0, 3).toString("hex");
/** Those that have been given an asset. */
const usedProcesses = () =>
  descendants(worker.child.pid)
    .map(({ pid }) => pid)
    .filter((pid) => existsSync(`/proc/${pid}/cwd/../.framefarm-inputs/${assets["clip.mkv"]}`));

beforeAll(async () => {
  farm = await startSimulatedFarm();
  ffmpeg(folder, "-f lavfi -i testsrc2=s=96x64:d=1 -c:v libx264 -pix_fmt yuv444p -colorspace bt709 clip.mkv");
  assets = { "clip.mkv": await upload(readFileSync(join(folder, "clip.mkv"))) };
});
afterAll(async () => {
  await Promise.all([worker?.stop(), replica?.stop()]);
  await farm?.stop();
});

test("without a worker, a check finds all that is lacking, and a preview is demand", async () => {
  const script = 'Import("lib.avsi")\nFFVideoSource("gone.mkv").Mine().Invrt()\nQTGMC()\nfalse ? Rare() : last';
  const found = await check({ script, assets: { "lib.avsi": await upload("function Mine(clip c) { c }") } });
  expect(found).toMatchObject({
    errors: [
      { location: { file: "script.avs", line: 2, column: 15 } },
      { message: "There is no function named 'Invrt'. Did you mean 'Invert'?", location: { line: 2, column: 34 } },
      { location: { line: 3, column: 1 } },
    ],
    warnings: [{ location: { line: 4, column: 9 } }],
    missingFiles: ["gone.mkv"],
    clip: null,
  });
  expect((await check({ script: "1 +" })).errors).toMatchObject([{ location: { line: 1 } }]);
  expect(await check({ script: "Version()" })).toMatchObject({ errors: [], unevaluated: /no worker/ });

  const response = await preview({ script: "Version()" }, (await newToken(farm, "submitter")).token);
  expect([response.status, response.headers.get("retry-after")]).toEqual([503, "5"]);
  expect((await response.json()).detail).toMatch("no worker is running");
  expect(await farm.json("GET", "/v1/load")).toMatchObject({ previews: 2, outstanding: 2 });
});

test("a worker brings its plugins' filters and its tags", async () => {
  const FRAMEFARM_PLUGINS = pluginsFolder(["same"], pluginFiles("same", filterCode("Same")));
  worker = startFramefarm(["worker"], { env: { ...farm.env, FRAMEFARM_PLUGINS, FRAMEFARM_TAGS: "big" } });
  await worker.saying('"ready"');
  const filters = await farm.json("GET", "/v1/filters");
  const named = (name) => filters.find((filter) => filter.name === name);
  expect(named("Same")).toMatchObject({ kind: "plugin", family: "same", parameters: [{ type: "clip" }] });
  expect(named("Tweak").parameters).toContainEqual(
    expect.objectContaining({ name: "sat", default: 1, optional: true }),
  );
  expect(named("Import")).toMatchObject({ kind: "function", parameters: [{ file: true, repeated: true }, {}] });

  const script = `${blank("102030")}.Same()`;
  expect(await check({ script })).toMatchObject({ errors: [], clip: { video: { width: 32, frames: 5 } } });
  expect(await colorOf(preview({ script, tags: ["big"] }))).toBe("102030");
  expect((await (await preview({ script, tags: ["gpu"] })).json()).detail).toMatch("no worker with the tag gpu");
});

test("a source's frames are ffmpeg's, from one process that outlasts edits and errors", async () => {
  const source = 'FFVideoSource("clip.mkv")';
  const all = ffmpeg(
    folder,
    "-i clip.mkv -vf scale=in_color_matrix=bt709:flags=accurate_rnd -pix_fmt rgb24 -f rawvideo -",
  );
  const frame = (n) => all.subarray(n * 96 * 64 * 3, (n + 1) * 96 * 64 * 3);
  expect(psnr(await pixels(preview({ script: source, assets, frame: 20 })), frame(20))).toBeGreaterThan(45);
  const [pid] = usedProcesses();
  expect(getPriority(pid) - getPriority(worker.child.pid)).toBe(Math.min(2, 19 - getPriority()));

  const wrong = { script: `${source}\nCrop(0, 0, 999, 0)`, assets };
  expect(await (await preview(wrong)).json()).toMatchObject({ status: 422, location: { line: 2, column: 1 } });
  expect((await check(wrong)).errors).toMatchObject([{ message: expect.stringMatching(/^Crop: /) }]);
  const beyond = await preview({ script: `${source}.Reverse()`, assets, frame: 99 });
  expect(beyond.headers.get("framefarm-frame")).toBe("24");
  expect(JSON.parse(beyond.headers.get("framefarm-clip")).video).toMatchObject({ frames: 25, pixelType: "YV24" });
  expect(psnr(await pixels(beyond), frame(0))).toBeGreaterThan(45);
  expect(psnr(await pixels(preview({ script: `${source}.Trim(5, 0)`, assets, frame: 15 })), frame(20))).toBeGreaterThan(
    45,
  );
  expect(await pixels(preview({ script: source, assets, maxWidth: 48 }))).toHaveLength(48 * 32 * 3);
  expect(usedProcesses()).toEqual([pid]);
});

test("each frame is converted by its own range", async () => {
  const grey = 'BlankClip(length=1, width=16, height=16, pixel_type="YUV420P10", colors=[64, 512, 512])';
  const script = `${grey}.propSet("_ColorRange", 1) + ${grey}.propSet("_ColorRange", 0)`;
  expect([await colorOf(preview({ script })), await colorOf(preview({ script, frame: 1 }))]).toEqual([
    "000000",
    "101010",
  ]);
});

test("until gives the clip that goes into a call", async () => {
  const script = `function Red(clip c) { c.Invert("R") }\r\n${blank("000000")}\r\nInvert("B").Red\r\nInvert("G")`;
  const before = (line, column) => preview({ script, until: { line, column } });
  expect([await colorOf(before(3, 1)), await colorOf(before(3, 13)), await colorOf(before(4, 1))]).toEqual([
    "000000",
    "0000ff",
    "ff00ff",
  ]);
  expect((await (await before(2, 1)).json()).detail).toMatch("no clip goes into BlankClip");
  expect((await (await before(3, 2)).json()).detail).toMatch("no call whose name starts at line 3, column 2");
});

test("frames that depend on earlier ones are replayed, and writes are discarded", async () => {
  const log = join(folder, "log.txt");
  const counting = "global n = n + 1\nBlankClip(last, color=n)";
  const script = `global n = 0\n${blank("000000")}\nScriptClip("""${counting}""")\nWriteFile("${log}", "n")`;
  expect([await colorOf(preview({ script, frame: 3 })), await colorOf(preview({ script, frame: 1 }))]).toEqual([
    "000004",
    "000002",
  ]);
  expect(existsSync(log)).toBe(false);
});

test("another owner can use neither the assets nor the process", async () => {
  const { token } = await newToken(farm, "submitter");
  const body = { script: 'FFVideoSource("clip.mkv")', assets };
  expect((await (await preview(body, token)).json()).detail).toMatch("missing assets");
  await farm.call("PUT", `/v1/assets/${assets["clip.mkv"]}`, {
    body: readFileSync(join(folder, "clip.mkv")),
    as: token,
  });
  await pixels(preview(body, token));
  expect(usedProcesses()).toHaveLength(2);
});

test("a job's frames are rendered once, outlast its assets and go with it", async () => {
  const warm = usedProcesses();
  const colors = ["ff0000", "00ff00", "0000ff"];
  const own = { "colors.avs": await upload(colors.map(blank).join(" + ")) };
  const script = 'Import("colors.avs").PointResize(640, 32)';
  const { id } = await farm.post({ script, assets: own, range: { start: 5 }, output: { codec: "ffv1" } });
  await farm.jobWhen(id, ({ video }) => video);
  const get = (n) => farm.call("GET", `/v1/jobs/${id}/frames/${n}?width=100`);
  const [green, , blue] = await Promise.all([get(0), get(0), get(9)]);
  expect(psnr(await pixels(green, "a.jpg"), Buffer.alloc(160 * 8 * 3, colors[1], "hex"))).toBeGreaterThan(35);
  expect(psnr(await pixels(blue, "a.jpg"), Buffer.alloc(160 * 8 * 3, colors[2], "hex"))).toBeGreaterThan(35);
  expect(probe(folder, "a.jpg").video.codec_name).toBe("mjpeg");
  expect((await get(10)).status).toBe(404);
  expect(usedProcesses()).toEqual(warm);

  await farm.stitcher();
  await farm.finished(id);
  rmSync(join(farm.storage, "assets", own["colors.avs"]));
  expect((await get(9)).status).toBe(200);
  expect(readdirSync(join(farm.storage, "jobs", id, "frames")).sort()).toEqual(["0-160", "9-160"]);
  await farm.call("DELETE", `/v1/jobs/${id}`);
  expect(existsSync(join(farm.storage, "jobs", id))).toBe(false);
});

test("a replica without a worker relays previews, and bounds their time and number", async () => {
  const [port, control] = [await freePort("127.0.0.1"), await freePort("127.0.0.1")];
  const env = { ...farm.env, FRAMEFARM_PORT: port, FRAMEFARM_CONTROL_PORT: control, FRAMEFARM_PREVIEW_SECONDS: "1.5" };
  replica = startFramefarm(["api"], { env });
  await replica.saying("listening");
  const other = clientOf(`http://127.0.0.1:${port}`, farm.env.FRAMEFARM_TOKEN);
  const shown = () =>
    preview({ script: blank("abcdef") }, undefined, other).then((response) => response.ok && response);
  expect(await colorOf(until(shown))).toBe("abcdef");

  const stuck = await Promise.all(
    Array.from({ length: 9 }, () => other.json("POST", "/v1/previews", { body: { script: ENDLESS } })),
  );
  expect(stuck.map(({ status }) => status).sort()).toEqual([...Array(8).fill(422), 429]);
  expect(stuck.map(({ detail }) => detail)).toContain("the script takes more than 1.5 s");
  // The worker has been told to give them all up.
  expect(await colorOf(preview({ script: blank("123456") }))).toBe("123456");
});
