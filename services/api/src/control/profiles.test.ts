import { expect, test, vi } from "vitest";
import { profileWith } from "./profiles.ts";

const row = (seconds, file = "a.avs") => ({ kind: "filter", file, line: 2, scriptLine: 2, filter: "Blur", seconds });

function changeWith(profile) {
  const read = vi.fn(async () => ({ profile }));
  return { read, job: { id: "job" }, tx: { job: { findUniqueOrThrow: read } } };
}

test("a batch of reports is added to the job's profile with one statement", async () => {
  const change = changeWith([row(5)]);
  expect(await profileWith(change, Array(300).fill(JSON.stringify([row(0.5)])))).toEqual([row(155)]);
  expect(change.read).toHaveBeenCalledOnce();
});

test("reports without a good profile cost no statement", async () => {
  const change = changeWith([]);
  const tooMany = JSON.stringify(Array(101).fill(row(1)));
  expect(await profileWith(change, [undefined, "[]", "{", JSON.stringify([row(-1)]), tooMany])).toBeUndefined();
  expect(change.read).not.toHaveBeenCalled();
});

test("names are made fit for PostgreSQL", async () => {
  expect(await profileWith(changeWith([]), [JSON.stringify([row(1, "a\0\ud800")])])).toEqual([row(1, "a\ufffd\ufffd")]);
});
