import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Routine } from "./routine.ts";

let rounds;
let warn;
let routine;
beforeEach(() => {
  vi.useFakeTimers();
  [rounds, warn] = [[], vi.fn()];
  routine = new Routine("sweep", 100, () => new Promise((finish, fail) => rounds.push({ finish, fail })), { warn });
});
afterEach(() => vi.useRealTimers());

async function roundsAfter(milliseconds) {
  await vi.advanceTimersByTimeAsync(milliseconds);
  return rounds.length;
}

test("it starts when it is woken, and counts the interval from the end of a round", async () => {
  expect(await roundsAfter(1000)).toBe(0);
  routine.wake();
  expect(await roundsAfter(1000)).toBe(1);
  rounds[0].finish();
  expect([await roundsAfter(99), await roundsAfter(1)]).toEqual([1, 2]);
});

test("any number of wakes during a round make one more, straight after it", async () => {
  for (let i = 0; i < 4; i++) routine.wake();
  expect(await roundsAfter(0)).toBe(1);
  rounds[0].finish();
  expect(await roundsAfter(0)).toBe(2);
  rounds[1].finish();
  expect(await roundsAfter(99)).toBe(2);
});

test("a wake between rounds replaces the round that was planned", async () => {
  routine.wake();
  rounds[0].finish();
  await roundsAfter(60);
  routine.wake();
  rounds[1].finish();
  expect([await roundsAfter(99), await roundsAfter(1)]).toEqual([2, 3]);
});

test("a round that fails is logged, and the next one comes", async () => {
  const err = new Error("away");
  routine.wake();
  rounds[0].fail(err);
  expect(await roundsAfter(100)).toBe(2);
  expect(warn.mock.calls).toEqual([[{ err }, "cannot sweep now"]]);
});

test("a stop waits for the round, and none follows it", async () => {
  routine.wake();
  routine.wake();
  const stopped = vi.fn();
  routine.stop().then(stopped);
  await roundsAfter(1000);
  expect(stopped).not.toHaveBeenCalled();
  rounds[0].finish();
  await roundsAfter(0);
  expect(stopped).toHaveBeenCalled();
  routine.wake();
  expect([await roundsAfter(1000), vi.getTimerCount()]).toEqual([1, 0]);
});

test("a stop between rounds leaves no timer", async () => {
  routine.wake();
  rounds[0].finish();
  await roundsAfter(1);
  await routine.stop();
  expect(vi.getTimerCount()).toBe(0);
});
