import { afterEach, expect, test, vi } from "vitest";
import { Gate } from "./gate.ts";

afterEach(() => vi.useRealTimers());

/** Tokens that start with "good" are valid, and an address may get two wrong. */
function gateway() {
  const gate = new Gate({ identify: async (id) => (id.startsWith("good") ? { id, role: "viewer" } : undefined) }, 2);
  return async (address, ...tokens) => {
    const statuses = [];
    for (const token of tokens)
      statuses.push(
        await gate.enter(address, token).then(
          () => 200,
          ({ statusCode }) => statusCode,
        ),
      );
    return statuses;
  };
}

test("an address that guesses learns nothing for a minute, and its regulars go on", async () => {
  vi.useFakeTimers();
  const tries = gateway();
  expect(await tries("192.0.2.1", "good1", "a", "b", "c", "good2", "good1")).toEqual([200, 401, 401, 429, 429, 200]);
  expect(await tries("192.0.2.2", "c", "good2")).toEqual([401, 200]);
  vi.advanceTimersByTime(60_001);
  expect(await tries("192.0.2.1", "c", "good2")).toEqual([401, 200]);
});

test("a stale token that is repeated shuts out only itself", async () => {
  expect(await gateway()("192.0.2.1", "a", "a", "a", "a", "good")).toEqual([401, 401, 429, 429, 200]);
});

test.each([
  ["2001:db8::1", "2001:db8::ffff:2", 429],
  ["2001:db8::1", "2001:db8:0:1::1", 401],
  ["192.0.2.1", "::ffff:192.0.2.1", 429],
  ["::ffff:192.0.2.1", "::ffff:192.0.2.2", 401],
])("after guesses from %s, one from %s gets %i", async (first, second, status) => {
  const tries = gateway();
  await tries(first, "a", "b");
  expect(await tries(second, "c")).toEqual([status]);
});
