import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ChunkPlayer, DiskTree, InputFiles, openScript, SideFiles } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";

const FRAMES = 24;
const START = `function Level(int v) { BlankClip(${FRAMES}, 1, 1, "Y8", colors=[v % 256]) }
Level(0).ScriptClip("Level(current_frame * 37)")\n`;

/** Renders chunks in the given order, each on the given one of three workers, and joins them as the stitcher does. */
async function renderAs(text, chunks) {
  const folder = folderWith({ "v.txt": "Type int\nI 0 23 5 200" });
  const workers = [0, 1, 2].map(() => {
    const worker = { writes: [] };
    const open = () => {
      worker.writes = [];
      const options = {
        filters: FILTERS,
        files: new InputFiles(new DiskTree(), folder),
        threads: 1,
        onWrite: (write) => worker.writes.push(write),
      };
      return openScript({ name: "a.avs", path: join(folder, "a.avs"), text: START + text }, options);
    };
    worker.player = new ChunkPlayer(open, ({ value }) => value.video);
    return worker;
  });
  const [levels, journals] = [[], []];
  for (const { first, end, on } of chunks) {
    const { player } = workers[on];
    await player.play(
      first,
      end,
      () => workers[on].writes.splice(0),
      async (part) => {
        for (let n = 0; n < part.frames; n++)
          levels[first + n] = player.script.host.engine.read(part.frame(n).picture)[0][0];
      },
    );
    journals[first] = workers[on].writes.splice(0);
  }
  const files = new SideFiles();
  for (const write of journals.flat()) files.apply(write);
  files.finish();
  const replayed = workers.some(({ player }) => player.history);
  for (const { player } of workers) player.close();
  return {
    levels,
    replayed,
    log: existsSync(join(folder, "log")) ? readFileSync(join(folder, "log"), "utf8") : undefined,
  };
}

/** Chunks that cover the clip, shuffled, some of them twice, as after a retry. */
const chunkings = fc
  .uniqueArray(fc.integer({ min: 1, max: FRAMES - 1 }), { minLength: 1, maxLength: 10 })
  .chain((cuts) => {
    const edges = [0, ...cuts.toSorted((a, b) => a - b), FRAMES];
    const all = edges.slice(1).map((end, i) => ({ first: edges[i], end }));
    return fc
      .tuple(
        fc.shuffledSubarray(all),
        fc.shuffledSubarray(all, { minLength: all.length }),
        fc.infiniteStream(fc.nat(2)),
      )
      .map(([twice, order, workers]) => [...twice, ...order].map((chunk) => ({ ...chunk, on: workers.next().value })));
  });

test.each([
  ["a global counter", true, 'global n = 0 ScriptClip("global n = n + 3 Level(n)")'],
  ["a sum at the top level", true, 's = 0 ScriptClip("s = s + Round(AverageLuma) Level(s)")'],
  ["a variable that one frame sets", true, 'x = 1 ScriptClip("if (current_frame == 5) { x = 9 } Level(x)")'],
  [
    "a variable that starts to exist",
    true,
    'ScriptClip("""v = VarExist("x") if (current_frame == 5) { x = 1 } Level(v ? 1 : 2)""")',
  ],
  [
    "a counter inside functions",
    true,
    'global n = 0 function a() { b() } function b() { global n = n + 1 n } ScriptClip("Level(a())")',
  ],
  ["a counter behind Eval", true, 'global n = 0 code = "global n = n + 1" ScriptClip("Eval(code) Level(n)")'],
  [
    "a counter in Animate's function",
    true,
    'global n = 0 function f(v) { global n = n + v Level(n) } Animate(0, 23, "f", 0, 23)',
  ],
  [
    "the frame before",
    true,
    'global p = 0 ScriptClip("Level(p)").FrameEvaluate("global p = current_frame", after_frame=true)',
  ],
  [
    "a variable read for a neighbouring frame",
    false,
    'ScriptClip("Level(v)").ScriptClip("Level(Round(AverageLuma(1) + AverageLuma))").FrameEvaluate("v = current_frame")',
  ],
  [
    "a variable read ahead by one frame only",
    false,
    'ScriptClip("Level(v)").ScriptClip("Level(Round(AverageLuma(current_frame == 9 ? 5 : 0)))").FrameEvaluate("v = current_frame")',
  ],
  ["a counted log", true, 'k = 0 WriteFile("log", "k").FrameEvaluate("k = k + current_frame")'],
  [
    "a setting made at load",
    false,
    'function f(c) { global g = 7 c.ScriptClip("t = g + current_frame Level(t)") } f()',
  ],
  [
    "a variable set for the same frame",
    false,
    'ScriptClip("Level(v)").ConvertBits(16).ConvertBits(8).FrameEvaluate("v = 2 * current_frame")',
  ],
  ["ConditionalReader", false, 'ScriptClip("Level(v)").ConditionalReader("v.txt", "v")'],
  ["a local script's globals", false, "global n = 1 ScriptClip(function () { global n = n + current_frame Level(n) })"],
  ["Rand", false, 'ScriptClip("Level(Rand(100) + Rand(100))")'],
  [
    "a log behind a temporal filter",
    false,
    'WriteFile("log", "current_frame").ScriptClip("Level(Round(AverageLuma(2) + AverageLuma(-1)))").WriteFileStart("log", "1").WriteFileEnd("log", "2")',
  ],
  [
    "a log made inside ScriptClip",
    false,
    'ScriptClip("""WriteFileStart("log", String(current_frame), append=true).WriteFile("log", "AverageLuma")""")',
  ],
])("%s is chunk-exact; replayed: %s", async (_, replayed, text) => {
  const { levels, log } = await renderAs(text, [{ first: 0, end: FRAMES, on: 0 }]);
  expect(new Set(levels).size).toBeGreaterThan(1);
  await fc.assert(
    fc.asyncProperty(chunkings, async (chunks) => {
      expect(await renderAs(text, chunks)).toEqual({ levels, log, replayed });
    }),
    { numRuns: 12 },
  );
});
