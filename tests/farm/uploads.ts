import { randomBytes } from "node:crypto";
import { UPLOAD_PART_BYTES } from "@framefarm/contracts";
import { expect, test } from "vitest";
import { sha256 } from "../support/farms.ts";

/** The requests of one file's upload in parts. */
export function uploadOf(farm, file, { hash = sha256(file), as } = {}) {
  const path = `/v1/assets/${hash}`;
  const partOf = (part) => file.subarray(part * UPLOAD_PART_BYTES, (part + 1) * UPLOAD_PART_BYTES);
  return {
    open: (bytes = file.length) => farm.json("POST", `${path}/upload`, { body: { bytes }, as }),
    send: async (part, body = partOf(part)) => (await farm.call("PUT", `${path}/upload/${part}`, { body, as })).status,
    async complete() {
      let answer = { state: "joining" };
      while (answer.state === "joining") answer = await farm.json("POST", `${path}/upload/complete`, { as });
      return answer;
    },
    isAsset: async () => (await farm.call("HEAD", path, { as })).ok,
  };
}

/** What a farm must do on every kind of storage. */
export function testUploads(theFarm) {
  test("parts come in any order, and make an asset once all are there", async () => {
    const file = randomBytes(UPLOAD_PART_BYTES + 5);
    const upload = uploadOf(theFarm(), file);
    expect(await upload.send(1)).toBe(404);
    expect(await upload.open()).toMatchObject({ partBytes: UPLOAD_PART_BYTES, missing: [0, 1] });
    expect([await upload.send(0, file.subarray(0, 9)), await upload.send(2), await upload.send(1)]).toEqual([
      422, 422, 204,
    ]);
    expect((await upload.open()).missing).toEqual([0]);
    expect(await upload.complete()).toMatchObject({ status: 409, detail: "these parts are missing: 0" });
    expect(await upload.isAsset()).toBe(false);
    await upload.send(0);
    const done = { state: "done", sha256: sha256(file), bytes: file.length };
    expect(await Promise.all([upload.complete(), upload.complete()])).toEqual([done, done]);
    expect(await upload.complete()).toEqual(done);
    expect(await upload.isAsset()).toBe(true);
  });

  test("parts with another hash are dropped, and the upload can start again", async () => {
    const upload = uploadOf(theFarm(), randomBytes(10));
    await upload.open();
    await upload.send(0, Buffer.alloc(10));
    expect(await upload.complete()).toMatchObject({ status: 422, detail: expect.stringContaining("SHA-256") });
    expect(await upload.isAsset()).toBe(false);
    expect((await upload.open()).missing).toEqual([0]);
    await upload.send(0);
    expect((await upload.complete()).state).toBe("done");
  });
}
