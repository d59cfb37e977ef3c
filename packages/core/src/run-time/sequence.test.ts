import { join } from "node:path";
import { ChunkPlayer, Clip, DiskTree, InputFiles, openScript, render } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { HOME } from "../../../../tests/support/folders.ts";

const FRAMES = 24;
/** Noise whose alpha is low, so that every earlier frame shows. */
const source = (frames) => `function Grain(int seed) { BlankClip(${frames}, 5, 3, "RGB32").VNoise(255, 255, seed=seed) }
MergeRGB(Grain(1), Grain(2), Grain(3)).Mask(Grain(0).Levels(0, 1, 255, 0, 40))\n`;

function open(text, frames = FRAMES, warn = undefined) {
  const options = { filters: FILTERS, files: new InputFiles(new DiskTree(), HOME), threads: 1, warn };
  return openScript({ name: "a.avs", path: join(HOME, "a.avs"), text: source(frames) + text }, options);
}

/** Goes through the render loop, with its look-ahead, and gives the bytes of each frame. */
async function framesOf({ host: { engine } }, video, onProgress = undefined) {
  const frames = [];
  const announce = vi.spyOn(engine, "announce");
  const endTurn = engine.endTurn.bind(engine);
  const ending = vi.spyOn(engine, "endTurn").mockImplementation(() => {
    const task = announce.mock.calls[frames.length]?.[0].task;
    if (task !== undefined) frames.push(Buffer.concat(engine.executor.read(task)).toString("hex"));
    endTurn();
  });
  try {
    await render(engine, new Clip(video, undefined), [], { onProgress });
  } finally {
    announce.mockRestore();
    ending.mockRestore();
  }
  return frames;
}

async function linear(text) {
  const script = open(text);
  const frames = await framesOf(script, script.value.video);
  script.close();
  return frames;
}

const chunkings = (frames) =>
  fc.uniqueArray(fc.integer({ min: 1, max: frames - 1 }), { minLength: 1, maxLength: 5 }).chain((cuts) => {
    const bounds = [0, ...cuts.sort((a, b) => a - b), frames];
    const chunks = bounds.slice(1).map((end, i) => ({ first: bounds[i], end }));
    return fc.shuffledSubarray(chunks, { minLength: chunks.length });
  });

test.each([
  "VNoClear($ff203040, $80ffffff, 0.02, true)",
  "VSimilar(false, 150)",
  "VSimilar(200).Trim(5, 0).Reverse()",
  "VNoClear().TemporalSoften(2, 255, 255).VSimilar(9)",
  "v = VNoClear()\nInterleave(v, v.Reverse(), v.Trim(9, 0)).Trim(0, 30)",
  'global k = 0\nScriptClip("global k = k + 1\n RGBAdjust(rb=k)").VNoClear().Trim(3, 0)',
  'ScriptClip("RGBAdjust(rb=k)").VNoClear().FrameEvaluate("k = current_frame * 5")',
  'ScriptClip("VSimilar(150)")',
])("chunks of %j, in any order, equal a linear render", async (text) => {
  const whole = await linear(text);
  expect(new Set(whole).size).toBeGreaterThan(10);
  const inChunks = async (chunks, warm) => {
    const player = new ChunkPlayer(
      () => open(text),
      ({ value }) => value.video,
    );
    const frames = [];
    for (const { first, end } of chunks) {
      const keep = async (part, check) => {
        for (const [i, frame] of (await framesOf(player.script, part, check)).entries()) frames[first + i] = frame;
      };
      await player.play(first, end, () => {}, keep);
      if (!warm) player.close();
    }
    player.close();
    expect(frames).toEqual(whole);
  };
  await fc.assert(fc.asyncProperty(chunkings(whole.length), fc.boolean(), inChunks), { numRuns: 4 });
});

test.each(["VNoClear()", "VSimilar(false, 150)"])("%s gives the same frames in any order", async (text) => {
  const whole = await linear(text);
  expect(await linear(`${text}.Trim(7, 0).Reverse()`)).toEqual(whole.slice(7).reverse());
  const { value, host, close } = open(text);
  const check = (n) => {
    expect(Buffer.concat(host.engine.read(value.video.frame(n).picture)).toString("hex")).toBe(whole[n]);
  };
  fc.assert(fc.property(fc.nat(FRAMES - 1), check));
  close();
});

async function costOf(text, frames) {
  const [warnings, held] = [[], []];
  const { value, host, close } = open(text, frames, (message) => warnings.push(message));
  const { engine } = host;
  const submit = engine.submit.bind(engine);
  let steps = 0;
  engine.submit = (operation, ...rest) => {
    if (operation.kernel === "holdSimilar") steps++;
    return submit(operation, ...rest);
  };
  await render(engine, value, [], { onProgress: () => held.push(engine.resident.length + engine.kernels.size) });
  const bytes = engine.executor.bytesInUse();
  close();
  return { steps, warnings, reports: held.length, mostHeld: Math.max(...held), bytes };
}

test("a linear render takes one step a frame, for each of several readers", async () => {
  expect(await costOf("VSimilar(50)", 100)).toMatchObject({ steps: 99, warnings: [] });
  expect((await costOf("VSimilar(50).TemporalSoften(3, 9, 9)", 100)).steps).toBeLessThan(110);
  const two = "v = VSimilar(50)\nStackVertical(v.Trim(0, 49), v.Trim(50, 0))";
  expect((await costOf(two, 100)).steps).toBeLessThan(150);
});

test("going backwards takes n log n steps", async () => {
  expect((await costOf("VSimilar(50).Reverse()", 128)).steps).toBeLessThan((128 * 7) / 2 + 128);
});

test("a jump says why it is slow, reports progress, and holds no more for being longer", async () => {
  const jump = (frames) => costOf(`VSimilar(50).Trim(${frames - 1}, 0)`, frames);
  const [short, long] = [await jump(128), await jump(2048)];
  expect(long.warnings).toEqual([expect.stringMatching(/^a\.avs:3:\d+: VSimilar remembers earlier frames/)]);
  expect(long.steps).toBe(2047);
  expect(long.reports).toBeGreaterThanOrEqual(2047);
  expect(long.mostHeld).toBe(short.mostHeld);
  expect(long.bytes).toBeLessThan(2 * short.bytes);
});

test("states that no frame needs any more are freed", async () => {
  const tail = 'BlankClip(300, 5, 3, "RGB32")';
  const [plain, sequential] = [await costOf(`last + ${tail}`, 9), await costOf(`VSimilar(50) + ${tail}`, 9)];
  expect(sequential.bytes).toBe(plain.bytes);
});
