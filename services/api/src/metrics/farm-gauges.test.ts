import { Registry } from "prom-client";
import { expect, test, vi } from "vitest";
import { addFarmGauges } from "./farm-gauges.ts";

test("a scrape counts the farm once, and keeps no old value when the database fails", async () => {
  const counts = { jobs: [{ state: "done", count: 3 }], work: [], agents: [], webhooks: {}, store: {} };
  const take = vi.fn().mockResolvedValueOnce(counts).mockRejectedValueOnce(new Error("away"));
  const registry = new Registry();
  addFarmGauges(registry, { take }, { warn() {} });
  expect(await registry.metrics()).toContain('framefarm_jobs{state="done"} 3');
  expect((await registry.metrics()).match(/^framefarm.*/gm)).toEqual(["framefarm_database_up 0"]);
  expect(take).toHaveBeenCalledTimes(2);
});
