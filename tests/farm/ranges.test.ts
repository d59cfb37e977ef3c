import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { openStorage } from "@framefarm/storage";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { framefarm } from "../support/command.ts";
import { sha256, startSeparateServices } from "../support/farms.ts";
import { decodedFrames, ffmpeg } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";
import { startServers } from "../support/servers.ts";
import { failureOf, slotOn, storeAsset } from "../support/slots.ts";

const CAPACITY = 24e6;
const SOURCE = 'FFVideoSource("film.mkv")';
const folder = folderWith({ "edit.avs": `${SOURCE}\nTrim(900, 919) ++ Trim(100, 119).Invert()` });
let servers;
let storage;
let film;

const store = (name, bytes, into = storage) => storeAsset(into, name, bytes);

beforeAll(async () => {
  servers = await startServers();
  storage = await openStorage(servers.env.STORAGE_URL, servers.env);
  // Noise, which takes about 90 MB.
  const noise = "-f lavfi -i testsrc2=s=320x240:r=25:d=60,noise=alls=60:allf=t";
  ffmpeg(folder, `${noise} -c:v libx264 -preset ultrafast -b:v 12M -g 12 -bf 2 film.mkv`);
  film = await store("film.mkv", readFileSync(join(folder, "film.mkv")));
});

afterAll(async () => {
  storage?.close();
  await servers?.stop();
});

/** A worker's slot with an empty cache, which counts what it takes from storage. `spoil` may change each body. */
function startSlot(spoil = (_key, body) => body, from = storage) {
  const home = folderWith();
  const cacheFolder = join(home, "cache");
  const counts = { assetBytes: 0, assets: new Set(), indexesWritten: [], mostCached: 0 };
  const counting = Object.assign(Object.create(from), {
    async get(key, range) {
      const body = await buffer(await from.get(key, range));
      if (key.startsWith("assets/")) {
        counts.assetBytes += body.length;
        counts.assets.add(key);
      }
      const sizeOf = (name) => statSync(join(cacheFolder, name), { throwIfNoEntry: false })?.size ?? 0;
      const cached = readdirSync(cacheFolder).reduce((sum, name) => sum + sizeOf(name), 0);
      counts.mostCached = Math.max(counts.mostCached, cached);
      return Readable.from(spoil(key, body, range));
    },
    put(key, body) {
      if (key.startsWith("indexes/")) counts.indexesWritten.push(key);
      return from.put(key, body);
    },
  });
  return { counts, ...slotOn(counting, { folder: home, capacity: CAPACITY }) };
}

test("an asset is indexed once, within the cache's bound, and another worker's chunk fetches little of it", async () => {
  await storage.deleteAll("indexes/");
  const [first, second] = [startSlot(), startSlot()];
  expect((await first.run(SOURCE, [film])).value.video.frames).toBe(1500);
  expect(film.size).toBeGreaterThan(3 * CAPACITY);
  expect(first.counts.assetBytes).toBeGreaterThanOrEqual(film.size);
  expect(first.counts.assetBytes).toBeLessThan(film.size * 1.15);
  expect(first.counts.mostCached).toBeGreaterThan(CAPACITY / 2);
  expect(first.counts.mostCached).toBeLessThanOrEqual(CAPACITY);

  await second.run('FFVideoSource("renamed.mkv")', [{ ...film, name: "renamed.mkv" }], [1000, 1024]);
  expect(second.counts.assetBytes).toBeLessThan(film.size / 8);
  expect(second.counts.indexesWritten).toEqual([]);

  const damaged = first.counts.indexesWritten.at(-1);
  await storage.put(damaged, Readable.from((await buffer(await storage.get(damaged))).subarray(0, -1)));
  await second.run(SOURCE, [film]);
  await second.run(SOURCE, [film]);
  expect(second.counts.indexesWritten).toEqual([damaged]);
});

test("assets in folder storage are read in place, and their indexes are shared too", async () => {
  const local = await openStorage(folderWith(), {});
  const assets = [
    await store("film.mkv", readFileSync(join(folder, "film.mkv")), local),
    await store("a.avsi", SOURCE, local),
  ];
  const slots = [startSlot(undefined, local), startSlot(undefined, local)];
  for (const { run } of slots) expect((await run('Import("a.avsi")', assets, [700, 705])).value.frames).toBe(5);
  expect(slots.map(({ counts }) => [counts.assetBytes, counts.indexesWritten.length])).toEqual([
    [0, 2],
    [0, 0],
  ]);
});

test("ranges that break off are fetched again", async () => {
  const seen = new Set();
  const flaky = startSlot((_, body, range) =>
    !range || seen.has(range.start) || !seen.add(range.start) ? body : body.subarray(0, 1000),
  );
  const chunks = await Promise.all([flaky, startSlot()].map(({ run }) => run(SOURCE, [film], [500, 510])));
  expect(seen.size).toBeGreaterThan(1);
  expect(chunks[0].value.sha256).toBe(chunks[1].value.sha256);
});

test("a storage failure is passing, even if the script catches errors, and leaves no index of half a film", async () => {
  await storage.deleteAll("indexes/");
  let broken = true;
  const { run } = startSlot((_, body, range) => (broken && range?.start > 20e6 && range.start < 30e6 ? [] : body));
  const script = `try { c = ${SOURCE} } catch (e) { c = BlankClip(pixel_type="YV12") }\nc`;
  expect(await failureOf(run(script, [film]))).toMatchObject({
    permanent: false,
    message: expect.stringContaining(`cannot transfer the asset ${film.sha256}: storage sent 0 bytes`),
  });
  broken = false;
  expect((await run(script, [film])).value.video.frames).toBe(1500);
});

test("an asset in a folder that cannot be linked comes through the cache", async () => {
  const local = await openStorage(folderWith(), {});
  const asset = await store("a.avsi", 'BlankClip(length=7, pixel_type="YV12")', local);
  const elsewhere = Object.assign(Object.create(local), {
    localPath: () => join(folder, "absent"),
    size: (key) => local.size(key),
    get: (key) => local.get(key),
  });
  const { run, counts } = startSlot(undefined, elsewhere);
  expect((await run('Import("a.avsi")', [asset])).value.video.frames).toBe(7);
  expect(counts.assetBytes).toBe(asset.size);
});

test("of 100,000 small assets only those that are opened are fetched, and they are checked", async () => {
  const library = await store("lib.avsi", 'BlankClip(length=7, pixel_type="YV12")');
  const others = Array.from({ length: 100_000 }, (_, i) => ({ name: `${i}.png`, sha256: sha256(String(i)) }));
  const { run, counts } = startSlot();
  const script = 'Assert(Exist("99999.png"))\nImport("lib.avsi")';
  expect((await run(script, [library, ...others])).value.video.frames).toBe(7);
  expect([...counts.assets]).toEqual([`assets/${library.sha256}`]);

  const spoilt = startSlot((_, body) => Buffer.from(String(body).replace("7", "8")));
  expect(await failureOf(spoilt.run('Import("lib.avsi")', [library]))).toMatchObject({
    permanent: false,
    message: expect.stringContaining("has the SHA-256"),
  });
});

test("a film is refused as text without being fetched", async () => {
  const { run, counts } = startSlot();
  expect(await failureOf(run('Import("film.mkv")', [film]))).toMatchObject({
    permanent: true,
    message: expect.stringContaining("too large for a text file"),
  });
  expect(counts.assetBytes).toBe(0);
});

test("frames read by ranges equal those of a local render", async () => {
  const farm = await startSeparateServices(servers.env);
  onTestFinished(farm.stop);
  const done = await farm.submit(folder, "edit.avs -o farm.mkv --codec ffv1 --chunk-frames 7");
  expect(done.status, done.stderr).toBe(0);
  await framefarm(["render", "edit.avs", "-o", "local.raw"], { cwd: folder });
  const local = readFileSync(join(folder, "local.raw"));
  expect(local.length).toBe(40 * 320 * 240 * 1.5);
  expect(decodedFrames(folder, "farm.mkv").equals(local)).toBe(true);
}, 180_000);
