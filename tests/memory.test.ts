import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startFramefarm } from "./support/command.ts";
import { folderWith } from "./support/folders.ts";

test("memory stays flat over 100,000 ScriptClip frames", async () => {
  const script = `global n = 0
    BlankClip(100000, 32, 16, "Y8").ScriptClip("""global n = n + Round(AverageLuma) + 1
      Invert().BilinearResize(32, 16, src_left=n % 7 / 8.).propSet("n", String(n))""")`;
  const render = startFramefarm(["render", "a.avs", "-o", "-"], { cwd: folderWith({ "a.avs": script }) });
  const peaks = [];
  let bytes = 0;
  render.child.stdout.on("data", (block) => {
    bytes += block.length;
    // At 30,000 frames the heap has reached its working size; 98,000 is before the process can have ended.
    if (bytes / (32 * 16 + 6) < ([30_000, 98_000][peaks.length] ?? Infinity)) return;
    peaks.push(Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${render.child.pid}/status`, "utf8"))[1]) / 1024);
  });
  expect((await render.ended).status).toBe(0);
  // Keeping as little as one frame in each turn would add 35 MB.
  expect(peaks[1] - peaks[0]).toBeLessThan(25);
});
