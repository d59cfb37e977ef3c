import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { survivors } from "../faults/leftovers.ts";
import { descendants, launch, ROOT } from "../support/command.ts";
import { probe } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";

test("the start script renders the example, and Ctrl-C stops every process", async () => {
  // A copy, so that the example lands outside the checkout.
  const project = folderWith({ "package.json": '{"type":"module"}' });
  for (const name of ["scripts", "examples"]) cpSync(join(ROOT, name), join(project, name), { recursive: true });
  symlinkSync(join(ROOT, "packages"), join(project, "packages"));
  const start = launch(process.execPath, ["scripts/start.js", "--port", "0"], { cwd: project, detached: true });
  try {
    await start.saying("The example is in");
    expect(probe(project, "output/first-render.mp4").video.nb_read_frames).toBe("240");
    const [, url, token] = /(http:\S+)\/#token=(\w+)/.exec(start.stderr);
    expect((await fetch(`${url}/v1/jobs`, { headers: { authorization: `Bearer ${token}` } })).status).toBe(200);
    const started = descendants(start.child.pid);
    expect(started.map(({ args }) => args).join()).toMatch(
      /postgres.*framefarm api.*framefarm stitcher.*framefarm worker/s,
    );
    // A terminal signals the whole group.
    process.kill(-start.child.pid, "SIGINT");
    expect((await start.ended).status).toBe(0);
    expect(survivors(started)).toEqual([]);
  } finally {
    await start.stop();
  }
});
