import { randomUUID } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { TaskFailure } from "@framefarm/agent";
import { AgentSettings } from "@framefarm/contracts";
import { findPlugins, resolveOutput } from "@framefarm/core";
import { onTestFinished } from "vitest";
import { AssetCache } from "../../services/worker/dist/asset-cache.js";
import { memoryLimits } from "../../services/worker/dist/memory-watch.js";
import { ProcessSupply } from "../../services/worker/dist/process-supply.js";
import { RenderSlot } from "../../services/worker/dist/render-slot.js";
import { Sandbox } from "../../services/worker/dist/sandbox.js";
import { sha256 } from "./farms.ts";
import { folderWith } from "./folders.ts";

export async function storeAsset(storage, name, bytes) {
  const asset = { name, sha256: sha256(bytes), size: bytes.length };
  await storage.put(`assets/${asset.sha256}`, Readable.from(Buffer.from(bytes)));
  return asset;
}

export const failureOf = (running) => running.then(() => undefined, TaskFailure.describe);

/** A worker's slot with real render processes and no farm, until the test ends. `support` stands in for the kernel's. */
export function slotOn(storage, { env = {}, folder = folderWith(), capacity = 1e9, support = undefined } = {}) {
  const settings = AgentSettings.parse({ STORAGE_URL: "s3://unused", ...env });
  const plugins = findPlugins(settings.FRAMEFARM_PLUGINS);
  const context = { storage, folder, settings, log: { ...console, debug() {} } };
  const cache = new AssetCache(storage, join(folder, "cache"), capacity);
  const sandbox = new Sandbox(settings, plugins, support && (() => support));
  const supply = new ProcessSupply(sandbox, context, memoryLimits(settings));
  const slot = new RenderSlot(supply, context, 1, cache, plugins);
  onTestFinished(async () => {
    await supply.close();
    await cache.close();
  });
  /** A probe, or the chunk of these frames; of a new job unless one is named. */
  const run = (
    text,
    assets = [],
    [firstFrame, endFrame] = [],
    { jobId = randomUUID(), ownerScope = "a", codec = "ffv1" } = {},
  ) =>
    slot.run({
      id: { jobId, kind: endFrame ? "chunk" : "probe", index: 0 },
      attempt: 1,
      assignment: {
        script: {
          text,
          assets,
          path: "/job/a.avs",
          optionsJson: "{}",
          submittedAt: "2020-01-01T00:00:00Z",
          ownerScope,
        },
        firstFrame,
        endFrame,
        memoryMb: 0,
      },
      output: resolveOutput({ codec }),
      folder: folderWith(),
      signal: new AbortController().signal,
      onProgress() {},
      onActivity() {},
      note() {},
    });
  /** What lies in the input folders of its processes. */
  const inputs = () =>
    readdirSync(folder)
      .map((name) => join(folder, name, ".framefarm-inputs"))
      .flatMap((path) => (existsSync(path) ? readdirSync(path) : []));
  return { run, inputs };
}
