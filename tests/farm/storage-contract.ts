import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { downloadFile, MissingObject, upload, WrongHash } from "@framefarm/storage";
import { expect, test } from "vitest";
import { sha256 } from "../support/farms.ts";
import { folderWith } from "../support/folders.ts";

/** What every kind of storage must do. */
export function testStorage(getStorage) {
  const put = (key, bytes, hash) => upload(getStorage(), key, Readable.from([bytes]), hash);

  test.each([0, 1000, 70 * 2 ** 20])("an object of %i bytes comes back the same", async (size) => {
    const bytes = randomBytes(size);
    expect(await put("same/object", bytes)).toEqual({ sha256: sha256(bytes), bytes: size });
    expect(await getStorage().size("same/object")).toBe(size);
    const path = join(folderWith(), "copy");
    await downloadFile(getStorage(), "same/object", path, { sha256: sha256(bytes) });
    expect(readFileSync(path).equals(bytes)).toBe(true);
  });

  test("ranges are half-open", async () => {
    await put("range", Buffer.from("0123456789"));
    expect(String(await buffer(await getStorage().get("range", { start: 2, end: 5 })))).toBe("234");
  });

  test("an upload with the wrong hash leaves what was there", async () => {
    await put("kept", Buffer.from("old"));
    await expect(put("kept", Buffer.from("new"), sha256("other"))).rejects.toThrow(WrongHash);
    expect(String(await buffer(await getStorage().get("kept")))).toBe("old");
  });

  test("a damaged download leaves no file", async () => {
    await put("damaged", Buffer.from("abc"));
    const folder = folderWith();
    await expect(downloadFile(getStorage(), "damaged", join(folder, "x"), { sha256: sha256("abd") })).rejects.toThrow(
      WrongHash,
    );
    expect(existsSync(folder) && readdirSync(folder)).toEqual([]);
  });

  test("a listing has the objects under its prefix that have not been deleted", async () => {
    for (const key of ["l/1", "l/m/2", "l/3", "lm/4"]) await put(key, Buffer.from(key));
    for (const key of ["l/3", "l/never"]) await getStorage().delete(key);
    const listed = [];
    for (const prefix of ["l/", "none/"]) for await (const object of getStorage().list(prefix)) listed.push(object);
    expect(listed.map(({ key }) => key).sort()).toEqual(["l/1", "l/m/2"]);
    expect(Math.abs(listed[0].modifiedAt - Date.now())).toBeLessThan(60_000);
  });

  test("deleting a prefix spares its neighbours", async () => {
    for (const key of ["a/1", "a/b/2", "ab/3"]) await put(key, Buffer.from(key));
    await getStorage().deleteAll("a/");
    expect(await Promise.all(["a/1", "a/b/2", "ab/3"].map((key) => getStorage().size(key)))).toEqual([
      undefined,
      undefined,
      4,
    ]);
    await expect(getStorage().get("a/1")).rejects.toThrow(MissingObject);
  });
}
