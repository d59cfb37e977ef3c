import { setImmediate as tick } from "node:timers/promises";
import { expect, test } from "vitest";
import { Batcher } from "./batcher.ts";

test("batches keep to their size, four groups run at once, and each item gets its own result", async () => {
  const [sizes, running] = [[], []];
  let open = 0;
  const handle = async (items, group) => {
    sizes.push(items.length);
    running.push(++open);
    await tick();
    open--;
    if (group === "0") throw new Error("refused");
    return items.map((item) => -item);
  };
  const batcher = new Batcher(handle, 0, 3);
  const items = Array.from({ length: 100 }, (_, i) => i);
  const results = await Promise.all(items.map((i) => batcher.add(String(i % 10), i).catch(({ message }) => message)));
  expect(results).toEqual(items.map((i) => (i % 10 === 0 ? "refused" : -i)));
  expect([Math.max(...sizes), Math.max(...running)]).toEqual([3, 4]);
});
