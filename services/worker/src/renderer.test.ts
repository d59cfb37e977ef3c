import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findPlugins, loadPlugins, resolveOutput } from "@framefarm/core";
import { addon } from "@framefarm/native";
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { sha256 } from "../../../tests/support/farms.ts";
import { ffmpeg } from "../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../tests/support/folders.ts";
import { filterCode, pluginFiles, pluginsFolder } from "../../../tests/support/plugins.ts";
import { BLOCK_FONT } from "../../../tests/support/text.ts";
import { Renderer } from "../dist/renderer.js";

const media = folderWith();
const BARS = 'ColorBars(64, 64, "YV12").Trim(0, 7)';
const scripted = (code) => `${BARS}.ScriptClip("""${code}""")`;

beforeAll(() => {
  for (const color of ["red", "blue"]) ffmpeg(media, `-f lavfi -i color=${color}:s=64x64 -frames 8 ${color}.mp4`);
  // In place of a worker, whose shelf of indexes is empty.
  vi.spyOn(addon(), "askWorker").mockImplementation(() => Buffer.alloc(0));
});
let fontSpies = [];
afterEach(() => {
  for (const spy of fontSpies.splice(0)) spy.mockRestore();
});

/** Makes this the only font that is installed. */
function install(font) {
  const path = join(folderWith({ "a.bdf": font }), "a.bdf");
  fontSpies = [
    vi.spyOn(addon(), "findFont").mockReturnValue({ path, index: 0 }),
    vi.spyOn(addon(), "fontSetup").mockReturnValue([path]),
  ];
}
const OTHER_FONT = BLOCK_FONT.replace("F0", "90");

/** A render process on a machine of its own. */
async function workerFor(text, { files = {}, options, output, build = "1", time = "2020-01-01", ...more } = {}) {
  const folder = folderWith();
  const assets = Object.entries(files).map(([name, content]) => {
    writeFileSync(join(folder, sha256(content)), content);
    return { name, sha256: sha256(content) };
  });
  const job = {
    jobId: folder,
    script: { text, path: "/job/a.avs", options: { chunkFrames: 4, ...options }, submittedAt: time },
    ...{ assets, inputFolder: folder, scratchFolder: folder, threads: 1, plugins: [] },
    output: resolveOutput({ container: "mkv", ...output }),
    ...more,
  };
  const renderer = new Renderer(job, await loadPlugins(job.plugins), build);
  onTestFinished(() => renderer.close());
  return async (work, contentKey, onProgress = () => {}) => {
    const task = folderWith();
    const paths = { target: join(task, "packets"), journal: join(task, "journal") };
    return { ...paths, ...(await renderer.run({ ...job, ...paths, work, contentKey }, onProgress)) };
  };
}

const probe = async (text, setup) => (await workerFor(text, setup))({ kind: "probe" });
const chunk = (first) => ({ kind: "chunk", first, end: first + 4 });

/** Which parts of the second plan are not in the first. */
function changes(before, after) {
  const chunks = after.chunks.filter(({ key }) => !before.chunks.some((old) => old.key === key)).length;
  return { chunks, sound: before.soundKey !== after.soundKey };
}
const [NOTHING, CHUNKS, SOUND, ALL] = [
  { chunks: 0, sound: false },
  { chunks: 2, sound: false },
  { chunks: 0, sound: true },
  { chunks: 2, sound: true },
];

describe.each([
  ["planned frames", ""],
  ["a run-time script", '.ScriptClip("Invert()")'],
])("the keys of %s", (_, ending) => {
  const compare = async (text, before, after) =>
    changes(await probe(text + ending, before), await probe(text + ending, after));
  const DUBBED = 'AudioDub(FFVideoSource("a.mp4"), Tone(1))';
  const video = (color) => ({ "a.mp4": readFileSync(join(media, `${color}.mp4`)) });

  test.each(["h264", "hevc"])("ignore folders, threads, the time and the container in %s", async (codec) => {
    const files = { ...video("red"), "f.bdf": BLOCK_FONT };
    const other = { files, threads: 3, time: "2021-02-02", options: { utcOffsetMinutes: 60 } };
    expect(
      await compare(
        `${DUBBED}.Subtitle("A", font="f.bdf").Subtitle("b")`,
        { files, output: { codec, audioCodec: "aac" } },
        { ...other, output: { codec, audioCodec: "aac", container: "mp4" } },
      ),
    ).toEqual(NOTHING);
  });

  test("change with an argument", async () => {
    const [before, after] = [1, 2].map((gamma) => ({ options: { variables: { gamma } } }));
    expect(await compare(`${BARS}.Levels(0, gamma, 255, 0, 255)`, before, after)).toEqual(ALL);
  });

  test("change with an asset", async () => {
    expect(await compare(DUBBED, { files: video("red") }, { files: video("blue") })).toEqual(ALL);
  });

  test("change with a font among the assets", async () => {
    const [before, after] = [BLOCK_FONT, OTHER_FONT].map((font) => ({ files: { "f.bdf": font } }));
    expect(await compare(`${BARS}.Subtitle("A", font="f.bdf")`, before, after)).toEqual(ALL);
  });

  test("change with an installed font, and a worker that has another one renders nothing", async () => {
    const text = `${BARS}.Subtitle("A")${ending}`;
    install(BLOCK_FONT);
    const plan = await probe(text);
    install(BLOCK_FONT);
    const alike = await workerFor(text, { findings: plan.findings });
    expect(existsSync((await alike(chunk(4), plan.chunks[1].key)).target)).toBe(true);
    install(OTHER_FONT);
    expect(changes(plan, await probe(text))).toEqual(ALL);
    const unlike = await workerFor(text, { findings: plan.findings });
    await expect(unlike(chunk(4), plan.chunks[1].key)).rejects.toThrow("differs from the job's probe in a font");
  });

  test("change with a plugin that is used, and only then", async () => {
    const [before, after] = ["return clip", "return (clip)"].map((body) => ({
      plugins: findPlugins(pluginsFolder(["a"], pluginFiles("a", filterCode("Same", body)))),
    }));
    expect(await compare(`${BARS}.Same()`, before, after)).toEqual(ALL);
    expect(await compare(BARS, before, after)).toEqual(NOTHING);
  });

  test("change with the settings of their own encoder", async () => {
    expect(await compare(BARS, {}, { output: { crf: 11 } })).toEqual(CHUNKS);
    expect(await compare(BARS, {}, { output: { preset: "slow" } })).toEqual(CHUNKS);
    expect(await compare(BARS, {}, { output: { zones: [{ start: 5, crf: 11 }] } })).toEqual({
      chunks: 1,
      sound: false,
    });
    expect(await compare(BARS, { output: { audioCodec: "aac" } }, { output: { audioCodec: "flac" } })).toEqual(SOUND);
  });

  test("change with the frame range", async () => {
    const [before, after] = [0, 1].map((start) => ({ options: { range: { start, end: start + 7 } } }));
    expect(await compare(`${BARS}.ShowFrameNumber()`, before, after)).toEqual(ALL);
  });

  test("change with the build", async () => {
    expect(await compare(BARS, {}, { build: "2" })).toEqual(ALL);
  });
});

test.each([
  [`${BARS}.Subtitle(Time("%Y"))`, ALL],
  [scripted('current_frame > 5 ? Subtitle(Time("%Y")) : last'), ALL],
  [scripted('Eval("Subtitle(Ti" + "me(Chr(37) + Chr(89)))")'), ALL],
  [scripted("Tweak(hue=Rand(90, seed=true))"), ALL],
  [scripted("Tweak(hue=Rand(90, false, true))"), ALL],
  [scripted("ConvertToRGB32().VNoise(seed=-1).ConvertToYV12()"), ALL],
  [scripted("Tweak(hue=Rand(90))"), NOTHING],
])("the time of submission counts only if it can be read: %s", async (text, expected) => {
  expect(changes(await probe(text), await probe(text, { time: "2021-02-02" }))).toEqual(expected);
});

test("other installed fonts stop a run-time script only where it draws text", async () => {
  const text = scripted('current_frame == 7 ? Subtitle("A") : last');
  install(BLOCK_FONT);
  const plan = await probe(text);
  install(OTHER_FONT);
  expect(changes(plan, await probe(text)).chunks).toBe(2);
  const run = await workerFor(text, { findings: plan.findings });
  await run(chunk(0), plan.chunks[0].key);
  await expect(run(chunk(4), plan.chunks[1].key)).rejects.toThrow("its installed fonts");
});

test("the data folder counts for run-time scripts by its content", async () => {
  const [a, b, c] = await Promise.all(
    ["1", "1", "2"].map((weights) => probe(scripted("last"), { dataFolder: folderWith({ weights }) })),
  );
  expect([changes(a, b), changes(a, c)]).toEqual([NOTHING, ALL]);
});

test.each(["ShowCRC32()", "ColorYUV(autogain=true)", 'ScriptClip("last")', "ConvertToRGB32().VNoClear()"])(
  "the probe does not go through all frames of %s",
  async (filter) => {
    let steps = 0;
    const run = await workerFor(`${BARS}.Loop(12500).${filter}`, { options: { chunkFrames: 30_000 } });
    const { chunks } = await run({ kind: "probe" }, undefined, () => steps++);
    expect(new Set(chunks.map(({ key }) => key)).size).toBe(4);
    expect(new Set(chunks.map(({ cost }) => cost)).size).toBe(1);
    expect(steps).toBeLessThan(50_000);
  },
);

test("every part's journal opens with what the script wrote on loading", async () => {
  const run = await workerFor(`${BARS}.WriteFile("a.txt", "current_frame").WriteFileStart("a.txt", "-1")`);
  const written = [];
  for (const work of [chunk(0), chunk(4), { kind: "sound" }]) {
    const lines = readFileSync((await run(work)).journal, "utf8").match(/.+/g);
    written.push(
      lines
        .map((line) => JSON.parse(line).text.trim())
        .filter(Boolean)
        .join(),
    );
  }
  expect(written).toEqual(["-1,0,1,2,3", "-1,4,5,6,7", "-1"]);
});
