import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { TaskFailure } from "@framefarm/agent";
import { Clip, Engine, mediaWriter, packetFileAt, render, resolveOutput } from "@framefarm/core";
import { openStorage, StorageAway, uploadFile } from "@framefarm/storage";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { noiseClip } from "../../../tests/support/scripts.ts";
import { stitch } from "./stitch.ts";

const output = resolveOutput({ preset: "ultrafast" });
const storage = await openStorage(folderWith(), {}, { seconds: 30, onOutage: () => {} });

async function chunk(width, frames, damage = (bytes) => bytes, format = output) {
  const path = join(folderWith(), "packets");
  const clip = new Clip(noiseClip(format === output ? "YV12" : "RGB24", width, 32, 1, frames).video, undefined);
  const engine = new Engine({ threads: 1 });
  await render(engine, clip, [mediaWriter(packetFileAt(path), clip, format, 1)]);
  engine.close();
  writeFileSync(path, damage(readFileSync(path)));
  const key = `parts/${crypto.randomUUID()}`;
  return { key, frames, ...(await uploadFile(storage, key, path)) };
}

function stitched(chunks, frames, more = {}) {
  const id = { jobId: crypto.randomUUID(), kind: "stitch", index: 0 };
  const assignment = { chunks, plan: { video: { frames, fpsNum: 25, fpsDen: 1 } } };
  return stitch(
    {
      id,
      attempt: 1,
      assignment,
      output,
      folder: folderWith(),
      signal: new AbortController().signal,
      onActivity() {},
      ...more,
    },
    storage,
  );
}

test("whole chunks are published", async () => {
  const { value } = await stitched([await chunk(32, 3), await chunk(32, 2)], 5);
  expect(await storage.size(value.key)).toBe(value.bytes);
});

test("a damaged part has all parts checked, and the damaged ones named", async () => {
  const parts = [await chunk(32, 1), await chunk(32, 1), await chunk(32, 1), await chunk(32, 1)];
  await storage.delete(parts[0].key);
  parts[2].journalSha256 = parts[2].sha256;
  writeFileSync(storage.localPath(parts[3].key), "other");
  const { damaged, permanent } = await stitched(parts, 4).catch(TaskFailure.describe);
  expect([damaged, permanent]).toEqual([[0, 2, 3].map((i) => parts[i].key).sort(), false]);
});

test("an archive whose upload breaks off is made again", async () => {
  const output = resolveOutput({ container: "png" });
  const parts = [await chunk(32, 3, undefined, output), await chunk(32, 2, undefined, output)];
  const whole = await stitched(parts, 5, { output });
  const put = vi.spyOn(storage, "put").mockImplementationOnce(async (_key, body) => {
    for await (const _ of body) throw new StorageAway("gone");
  });
  expect((await stitched(parts, 5, { output })).value.bytes).toBe(whole.value.bytes);
  expect(put).toHaveBeenCalledTimes(2);
  await storage.delete(parts[1].key);
  expect((await stitched(parts, 5, { output }).catch(TaskFailure.describe)).damaged).toEqual([parts[1].key]);
});

test.each([
  ["changed in storage", async () => ({ ...(await chunk(32, 2)), sha256: "0".repeat(64) }), 5, /has the SHA-256/],
  ["cut short", () => chunk(32, 2, (bytes) => bytes.subarray(0, -9)), 5, /chunk 1: the packet file is damaged/],
  ["a frame short", async () => ({ ...(await chunk(32, 1)), frames: 2 }), 5, /chunk 1: it has 1 frames, not 2/],
  ["encoded differently", () => chunk(48, 2), 5, /chunk 1: its codec header differs/],
  ["not the last one planned", () => chunk(32, 2), 6, /it has 5 frames, not 6/],
])("a chunk that is %s fails the stitch", async (_, second, frames, error) => {
  await expect(stitched([await chunk(32, 3), await second()], frames)).rejects.toThrow(error);
});
