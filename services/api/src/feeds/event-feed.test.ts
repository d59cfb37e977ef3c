import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { EventFeed } from "./event-feed.ts";

beforeEach(() => vi.useFakeTimers({ toFake: ["Date"] }));
afterEach(() => vi.useRealTimers());

const VIEWER = { id: "v", role: "viewer" };
const ROSTERS = "event: workers\ndata: []\n\nevent: stitchers\ndata: []\n\n";

function feedOf(changed = []) {
  const mark = async () => ({ takenAt: Date.now() });
  const since = vi.fn(async () => ({ mark: await mark(), changed }));
  const list = vi.fn(async () => []);
  return { since, list, feed: new EventFeed({ mark, since }, { list }, { watch: () => () => {} }) };
}

test("a round reads once for any number of listeners, and not at all for none", async () => {
  const { feed, since, list } = feedOf([{ id: "gone", ownerId: "a" }]);
  await feed.round();
  expect([since.mock.calls.length, list.mock.calls.length]).toEqual([0, 0]);
  const streams = await Promise.all(Array.from({ length: 50 }, () => feed.open(VIEWER)));
  await feed.round();
  expect([since.mock.calls.length, list.mock.calls.length]).toEqual([1, 1]);
  for (const stream of streams)
    expect(String(stream.read())).toBe(`:\n\nevent: deleted\ndata: {"id":"gone"}\n\n${ROSTERS}`);
});

test("a stream with nothing to say gets a comment every 15 s", async () => {
  const { feed } = feedOf();
  const stream = await feed.open(VIEWER);
  await feed.round();
  stream.read();
  const after = async (seconds) => {
    vi.advanceTimersByTime(seconds * 1000);
    await feed.round();
    return stream.read()?.toString();
  };
  expect([await after(14), await after(1), await after(1)]).toEqual([undefined, ":\n\n", undefined]);
});

test("a client that does not read is dropped, and the others go on", async () => {
  const { feed } = feedOf([{ id: "x".repeat(2 ** 20), ownerId: "a" }]);
  const [stuck, reading] = [await feed.open(VIEWER), await feed.open(VIEWER)];
  for (let round = 0; round < 6; round++) {
    await feed.round();
    while (reading.read());
  }
  expect([stuck.destroyed, reading.destroyed]).toEqual([true, false]);
});

test("streams outlast a short outage of the database, and end once changes may have been forgotten", async () => {
  const { feed, since } = feedOf();
  const stream = await feed.open(VIEWER);
  const start = Date.now();
  since.mockRejectedValueOnce(new Error("down"));
  await expect(feed.round()).rejects.toThrow("down");
  vi.advanceTimersByTime(60_000);
  await feed.round();
  expect([since.mock.lastCall[0].takenAt, stream.writable]).toEqual([start, true]);
  vi.advanceTimersByTime(600_000);
  await feed.round();
  expect(stream.writable).toBe(false);
});
