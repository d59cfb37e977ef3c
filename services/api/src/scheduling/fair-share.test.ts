import fc from "fast-check";
import { expect, test } from "vitest";
import { shareOut } from "./fair-share.ts";

const job = (name, count, more = {}) => ({
  ownerId: "a",
  priority: 0,
  serial: 0,
  open: 0,
  chunksLeft: count,
  tasks: Array.from({ length: count }, (_, i) => `${name}${i}`),
  queues: ["any"],
  ...more,
});
const share = (jobs, idle, owners = {}) =>
  shareOut(jobs, new Map(Object.entries(owners)), new Map(Object.entries(idle))).map(({ task }) => task);

test("a short job passes a film, even on one worker", () => {
  expect(share([job("film", 900), job("short", 2, { serial: 1 })], { any: 1 })).toEqual(["short0"]);
});

test("jobs get equal numbers of workers, counting those that they have", () => {
  expect(share([job("x", 9, { open: 3 }), job("y", 10)], { any: 5 })).toEqual(["y0", "y1", "y2", "x0", "y3"]);
});

test("an owner gains nothing by submitting many jobs", () => {
  const tasks = share([job("x", 9), job("y", 9), job("z", 9), job("b", 99, { ownerId: "b" })], { any: 6 });
  expect(tasks.filter((task) => task.startsWith("b"))).toHaveLength(3);
});

test("owners take turns on one worker", () => {
  const jobs = [job("a", 2), job("b", 99, { ownerId: "b" })];
  expect(share(jobs, { any: 1 }, { a: { open: 0, servedAt: 2 }, b: { open: 0, servedAt: 1 } })).toEqual(["b0"]);
});

test("tasks go once, in order, to queues that may have them, and no lower priority takes a place", () => {
  const queues = ["p", "q", "r"];
  const traits = fc.record({
    count: fc.nat(5),
    priority: fc.nat(2),
    ownerId: fc.constantFrom("a", "b"),
    open: fc.nat(3),
    queues: fc.shuffledSubarray(queues),
  });
  fc.assert(
    fc.property(fc.array(traits, { maxLength: 6 }), fc.tuple(fc.nat(6), fc.nat(6), fc.nat(6)), (all, sizes) => {
      const jobs = all.map(({ count, ...more }, i) => job(`${i}-`, count, more));
      const placed = shareOut(jobs, new Map(), new Map(queues.map((name, i) => [name, sizes[i]])));
      const on = (name) => placed.filter(({ queue }) => queue === name);
      for (const [i, name] of queues.entries()) expect(on(name).length).toBeLessThanOrEqual(sizes[i]);
      for (const { tasks, queues: allowed, priority } of jobs) {
        const own = placed.filter(({ task }) => tasks.includes(task));
        expect(own.map(({ task }) => task)).toEqual(tasks.slice(0, own.length));
        for (const { queue } of own) expect(allowed).toContain(queue);
        for (const name of own.length < tasks.length ? allowed : []) {
          expect(on(name)).toHaveLength(sizes[queues.indexOf(name)]);
          for (const { task } of on(name)) expect(jobs[task[0]].priority).toBeGreaterThanOrEqual(priority);
        }
      }
    }),
  );
});
