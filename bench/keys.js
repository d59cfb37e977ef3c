// What the probe spends on the keys of a long film, and a process on naming its build. An argument gives
// the length in thousands of frames.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DiskTree, engineBuild, FrameKeys, InputFiles, openScript, requireClip, surveyVideo } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { addon } from "@framefarm/native";

const FILM = `FFVideoSource("a.mkv").Loop(${process.argv[2] ?? 200}).Crop(2, 2, -2, -2).TemporalSoften(2, 4, 4).Spline36Resize(1280, 720)`;
const SCRIPTS = { film: `${FILM}.Tweak(sat=1.1).Subtitle("title")`, numbered: `${FILM}.ShowFrameNumber(x=9, y=30)` };

/** @param {string} name @param {() => unknown} work */
function report(name, work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(`${name}: ${((user + system) / 1e6).toFixed(2)} s of CPU time, ${peak} MB at the peak`);
}

const folder = mkdtempSync(join(tmpdir(), "framefarm-bench-"));
try {
  execFileSync("ffmpeg", "-v error -f lavfi -i testsrc2=s=64x48 -frames 1000 a.mkv".split(" "), { cwd: folder });
  addon();
  report("build", engineBuild);
  for (const [name, text] of Object.entries(SCRIPTS)) {
    const files = new InputFiles(new DiskTree(), folder);
    const { value, host, close } = openScript({ name, path: join(folder, name), text }, { filters: FILTERS, files });
    const keys = new FrameKeys({ assets: new Set() });
    const { video } = requireClip(value);
    if (!video) throw new Error("the script has no video");
    report(`${name}, ${video.frames} frames`, () => surveyVideo(video, keys, host.engine, () => {}));
    close();
  }
} finally {
  rmSync(folder, { recursive: true });
}
