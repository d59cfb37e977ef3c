import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Batcher } from "./batcher.ts";

const GROUPS = ["a", "b", ""];
const arrivals = fc.array(fc.record({ group: fc.constantFrom(...GROUPS), pause: fc.nat(3) }), { maxLength: 20 });
const fates = fc.array(fc.record({ end: fc.constantFrom("results", "nothing", "error"), pause: fc.nat(3) }), {
  minLength: 1,
});

/** From no wait at all, through a turn of the microtasks, to one that outlasts the rest between batches. */
const wait = (pause) => (pause === 3 ? sleep(2) : pause === 2 ? new Promise(setImmediate) : undefined);

test("each item is handled once and in order, with all of its group that wait, and gets its own outcome", async () => {
  const holds = async (arrivals, fates) => {
    const waiting = new Map(GROUPS.map((group) => [group, []]));
    const busy = new Set();
    const [expected, faults] = [[], []];
    let batches = 0;
    const batcher = new Batcher(async (items, group) => {
      const batch = batches++;
      const { end, pause } = fates[batch % fates.length];
      if (busy.has(group)) faults.push(`batch ${batch} overlaps another of its group`);
      if (items.length === 0 || String(items) !== String(waiting.get(group).splice(0)))
        faults.push(`batch ${batch} is not what was waiting`);
      for (const item of items) expected[item] = { results: -item, nothing: undefined, error: `error ${batch}` }[end];
      busy.add(group);
      await wait(pause);
      busy.delete(group);
      if (end === "error") throw new Error(`error ${batch}`);
      return end === "results" ? items.map((item) => -item) : undefined;
    }, 0);

    const outcomes = [];
    for (const [item, { group, pause }] of arrivals.entries()) {
      waiting.get(group).push(item);
      outcomes.push(batcher.add(group, item).catch(({ message }) => message));
      if (pause > 0) await wait(pause);
    }
    expect(await Promise.all(outcomes)).toStrictEqual(expected);
    expect(faults).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(arrivals, fates, holds), { numRuns: 50 });
});

test("an idle group starts at once, while another is stuck", async () => {
  const handled = [];
  const batcher = new Batcher((items, group) => {
    handled.push(...items);
    return group === "stuck" ? new Promise(() => {}) : Promise.resolve(items);
  });
  batcher.add("stuck", 1);
  batcher.add("stuck", 2);
  const free = batcher.add("free", 3);
  expect(handled).toEqual([1, 3]);
  expect(await free).toBe(3);
});
