import { afterAll, beforeAll, expect } from "vitest";
import { startEmbeddedFarm } from "../support/farms.ts";
import { testMetadata } from "../support/metadata.ts";

let farm;
beforeAll(async () => {
  farm = await startEmbeddedFarm(2);
});
afterAll(() => farm?.stop());

testMetadata(async (folder, words) => {
  const done = await farm.submit(folder, `${words} --chunk-frames 7 --json`);
  expect(done.status, done.stderr).toBe(0);
  const { id, chunks } = JSON.parse(done.stdout);
  expect(chunks.total).toBeGreaterThan(1);
  const entries = await farm.json("GET", `/v1/jobs/${id}/logs`);
  return entries.flatMap(({ level, message }) => (level === "warn" ? [message] : [])).join("\n");
});
