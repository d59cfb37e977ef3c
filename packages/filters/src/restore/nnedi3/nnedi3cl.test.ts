import { readFileSync } from "node:fs";
import { join } from "node:path";
import { addon } from "@framefarm/native";
import { expect, test } from "vitest";
import { framefarm } from "../../../../../tests/support/command.ts";
import { folderWith } from "../../../../../tests/support/folders.ts";
import { weightsFolder } from "../../../../../tests/support/nnedi3-weights.ts";
import { firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { nnedi3Video } from "./interpolate.ts";

const folder = weightsFolder();
const pocl = addon()
  .openClDevices()
  .findIndex(({ platform }) => platform === "Portable Computing Language");

test.each([
  ["YV12", "field=0, nsize=6, nns=1, qual=2, pscrn=2"],
  ["YUV420PS", "field=1, dh=true, nsize=0, nns=0, pscrn=1"],
])("PoCL gives the CPU's bits for %s with %s", { timeout: 120_000 }, (type, args) => {
  expect(pocl, "PoCL is installed").toBeGreaterThanOrEqual(0);
  const options = { folder, given: { Source: noiseClip(type, 78, 14, 1) } };
  const before = addon().openClReads();
  const onDevice = firstFrame(`Source.NNEDI3CL(${args}, device=${pocl})`, options);
  // The check of the device, and three planes.
  expect(addon().openClReads() - before).toBe(4);
  expect(onDevice).toEqual(firstFrame(`Source.nnedi3(${args})`, options));
});

test("PoCL gives the CPU's bits without a prescreener, as nnedi3ocl runs", { timeout: 120_000 }, () => {
  const { video } = noiseClip("Y16", 37, 6, 2);
  const compare = ({ host, planes }) => {
    const on = (device) => planes(0, nnedi3Video(video, { nsize: 4, nns: 0, pscrn: 0, device }, { host, folder }));
    const before = addon().openClReads();
    expect(on(pocl)).toEqual(on(undefined));
    expect(addon().openClReads() - before).toBe(2);
  };
  withScript("0", compare);
});

test("without the device, the CPU runs it and the user is told", async () => {
  const script = 'BlankClip(1, 8, 8, "Y8", color_yuv=$500000).KillAudio.NNEDI3CL(device=0)';
  const cwd = folderWith({ "a.avs": script });
  const env = { OCL_ICD_VENDORS: folderWith(), FRAMEFARM_DATA_DIR: folder };
  const { status, stderr } = await framefarm(["render", "a.avs", "-o", "a.raw"], { cwd, env });
  expect(stderr).toContain("there is no usable OpenCL device 0");
  expect([status, ...readFileSync(join(cwd, "a.raw"))]).toEqual([0, ...Array(64).fill(0x50)]);
});

test.each(["list_device=true", "info=true"])("%s draws what the probe found, on any worker", (option) => {
  const script = `BlankClip(1, 200, 40, "Y8").NNEDI3CL(device=${pocl}, ${option})`;
  const probe = ({ host, planes }) => ({ found: host.findings.findAll(), plane: [...planes(0)[0]] });
  const { found, plane } = withScript(script, probe);
  expect(Buffer.from(found[0]).toString()).toContain("Portable Computing Language");
  expect(new Set(plane).size).toBeGreaterThan(1);
  expect(firstFrame(script, { found })[0]).toEqual(plane);
  expect(firstFrame(script, { found: [[...Buffer.from("Another")]] })[0]).not.toEqual(plane);
});
