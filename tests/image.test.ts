// What can be told of the image without building it; `npm run check:image` does that.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { debianPackageOf } from "../packages/native/src/missing-libraries.ts";
import { aptPackagesOf, contextFilter, parseDockerfile } from "../scripts/image/dockerfile.js";
import { COMPILING, RUNNING } from "../scripts/system-packages.js";
import { ROOT } from "./support/command.ts";

const read = (name) => readFileSync(join(ROOT, name), "utf8");
const [build, image] = parseDockerfile(read("Dockerfile"));
/** Every image of Node has these. */
const BASE = ["libc6", "libstdc++6", "libgcc-s1", "util-linux"];
const lacking = (stage, names) => names.filter((name) => ![...BASE, ...aptPackagesOf(stage)].includes(name));

test("the last stage has every library that the addon and the launcher link", () => {
  const files = ["framefarm.node", "framefarm-launcher"].map((name) =>
    join(ROOT, "packages/native/build/Release", name),
  );
  const sonames = execFileSync("readelf", ["-d", ...files], { encoding: "utf8" }).match(/(?<=NEEDED.*\[)lib[^\]]+/g);
  expect(sonames.join()).toContain("libavcodec");
  // This machine's FFmpeg need not be the image's.
  const unversioned = (name) => name.replace(/\d+[a-z]?$/, "");
  const installed = [...BASE, ...aptPackagesOf(image)].map(unversioned);
  const linked = sonames.map(debianPackageOf);
  expect(linked.filter((name) => !installed.includes(unversioned(name)))).toEqual([]);
});

test("each stage has what the setup would ask for, and the last has no tools", () => {
  const names = (needs) => needs.map((need) => need.package);
  expect(lacking(build, names([...COMPILING, ...RUNNING]))).toEqual([]);
  expect(lacking(image, [...names(RUNNING), "tini"])).toEqual([]);
  expect(aptPackagesOf(image).filter((name) => names(COMPILING).includes(name))).toEqual([]);
});

test("the image starts the command under tini, as user 10001", () => {
  const last = (verb) => image.steps.findLast((step) => step.verb === verb).rest;
  expect(JSON.parse(last("ENTRYPOINT"))).toEqual(["tini", "--", "framefarm"]);
  expect(last("USER")).toBe("10001:10001");
  expect(read("Dockerfile")).toContain(`--global ${JSON.parse(read("package.json")).packageManager}\n`);
});

test("the build is sent sources, and neither secrets nor what was built here", () => {
  const sent = contextFilter(read(".dockerignore"));
  const sources = ["package.json", "packages/native/src/precompiled.h", "scripts/bundle/build.js"];
  const others = [".env", ".git/config", "film.mkv", "node_modules/zod", "packages/native/build/Release", "dist"];
  expect([...sources, ...others].filter(sent)).toEqual(sources);
});
