import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Watchdog } from "./watchdog.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function watched() {
  const watchdog = new Watchdog(10);
  const work = {};
  const stop = vi.fn();
  const started = () => new Promise((resolve, reject) => Object.assign(work, { resolve, reject }));
  return { watchdog, work, stop, ending: watchdog.watch(started, stop).catch((error) => error) };
}

test("work that shows signs of life may take any time, and leaves no timer", async () => {
  const { watchdog, work, stop, ending } = watched();
  for (const extra of [0, 0, 100, 0]) {
    watchdog.feed(extra);
    await vi.advanceTimersByTimeAsync(9000 + 1000 * extra);
  }
  work.resolve("made");
  expect(await ending).toBe("made");
  watchdog.feed();
  expect([stop.mock.calls.length, vi.getTimerCount()]).toEqual([0, 0]);
});

test.each([true, false])("silent work is stopped, and is stuck unless it obeys (%s)", async (obeys) => {
  const { watchdog, work, stop, ending } = watched();
  if (obeys) stop.mockImplementation(() => work.reject(new Error("aborted")));
  watchdog.feed(100);
  watchdog.feed();
  await vi.advanceTimersByTimeAsync(13_000);
  expect(await ending).toMatchObject({ message: "it made no progress for 10 s", stuck: !obeys });
});
