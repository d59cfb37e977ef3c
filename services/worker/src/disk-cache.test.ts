import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { DiskCache } from "./disk-cache.ts";
import { PlainFiles } from "./plain-files.ts";

const UNIT = 4096;

function cacheOf(units) {
  const folder = folderWith();
  const cache = new DiskCache(folder, units * UNIT);
  const filled = [];
  const lease = (name, size = 1) =>
    cache.lease(name, size * UNIT, async (path) => {
      filled.push(name);
      writeFileSync(path, Buffer.alloc(size * UNIT, name));
    });
  return { folder, cache, filled, lease };
}

test("the least recently used file goes first, and readers share one download", async () => {
  const { folder, filled, lease } = cacheOf(3);
  for (const one of await Promise.all([lease("a"), lease("a")])) one.release();
  for (const name of "bcad") (await lease(name)).release();
  expect(readdirSync(folder).sort()).toEqual(["a", "c", "d"]);
  expect(filled).toEqual(["a", "b", "c", "d"]);
});

test("a file that failed to arrive, or has been deleted, is fetched again", async () => {
  const { cache, filled, lease } = cacheOf(1);
  await expect(cache.lease("a", 1, () => Promise.reject(new Error("reset")))).rejects.toThrow("reset");
  const first = await lease("a");
  first.release();
  rmSync(first.path);
  await lease("a");
  expect(filled).toEqual(["a", "a"]);
});

test("the bound always holds, and no file goes from under a reader", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(9), fc.boolean()), { minLength: 20 }), async (steps) => {
      const { folder, lease } = cacheOf(9);
      const held = [];
      for (const [number, keep] of steps) {
        held.push(await lease(String(number), 1 + (number % 3)));
        if (!keep) held.pop().release();
        if (held.length > 2) held.shift().release();
        const sizes = readdirSync(folder).map((name) => statSync(join(folder, name)).size);
        expect(sizes.reduce((a, b) => a + b)).toBeLessThanOrEqual(9 * UNIT);
        for (const { path, bytes } of held) expect(readFileSync(path)).toHaveLength(bytes);
      }
    }),
    { numRuns: 30 },
  ));

test("a cache that is full of files in use names the setting", async () => {
  const { lease } = cacheOf(1);
  await lease("a");
  await expect(lease("b")).rejects.toThrow("raise FRAMEFARM_CACHE_GB");
});

test("plain files asked for while loading stay, and of the others the newest", async () => {
  const { cache, lease } = cacheOf(16);
  const folder = folderWith();
  const files = new PlainFiles(folder, cache.capacity);
  files.add("font", await lease("font"), true);
  for (const name of ["font", ..."abcdefghijklmnopqrstuvwxyz", "y", "a"]) files.add(name, await lease(name), false);
  expect(readdirSync(folder).sort()).toEqual(["a", "font", "y"]);
  files.clear();
  expect([readdirSync(folder), cache.room]).toEqual([[], cache.capacity]);
});
