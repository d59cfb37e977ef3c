import { expect, test, vi } from "vitest";
import { latestOnly } from "./latest-only.ts";

test("one task runs at a time, and the latest input runs next", async () => {
  const started = [];
  let finish = () => {};
  const ask = latestOnly((input) => {
    started.push(input);
    return new Promise((resolve) => {
      finish = resolve;
    });
  });
  for (const input of [1, 2, 3]) ask(input);
  expect(started).toEqual([1]);
  finish();
  await vi.waitFor(() => expect(started).toEqual([1, 3]));
  finish();
  await new Promise(setImmediate);
  ask(4);
  expect(started).toEqual([1, 3, 4]);
});
