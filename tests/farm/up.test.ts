import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { descendants, framefarm, launch, processes, ROOT, until } from "../support/command.ts";
import { slowJob, startEmbeddedFarm } from "../support/farms.ts";
import { probe } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";

const survivors = (started) => processes().filter(({ pid }) => started.some((one) => one.pid === pid));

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

test("a killed farm leaves no process, and finishes its job when it is started again", async () => {
  const first = await startEmbeddedFarm(1);
  let second;
  try {
    const rival = await framefarm(["up", "--port", "0", "--data", first.data]);
    expect([rival.status, rival.stderr]).toEqual([1, expect.stringContaining("another farm is using")]);
    expect(existsSync(join(first.data, "work"))).toBe(true);

    const { id } = await first.post(slowJob());
    await first.jobWhen(id, ({ chunks }) => chunks.done > 0);
    const started = descendants(first.up.child.pid);
    await first.up.stop("SIGKILL");
    await until(() => survivors(started).length === 0, 20);

    second = await startEmbeddedFarm(1, first.data);
    expect(await second.finished(id)).toMatchObject({ state: "done", frames: { done: 60 } });
    expect((await second.json("GET", `/v1/jobs/${id}/chunks`))[0].attempts).toBe(1);
  } finally {
    await Promise.all([first.stop(), second?.stop()]);
  }
});
