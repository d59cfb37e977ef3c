import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { framefarm, until } from "../support/command.ts";
import { startEmbeddedFarm } from "../support/farms.ts";
import { killPostgres, killUp } from "./faults.ts";
import { strayFolders, survivors } from "./leftovers.ts";
import { checkJob, NAPPING, postNappingJob } from "./napping-job.ts";

let farm;
const start = () => startEmbeddedFarm(1, farm?.data, NAPPING);
beforeAll(async () => {
  farm = await start();
});
afterAll(() => farm?.stop());

async function jobUnderWay() {
  const job = await postNappingJob(farm, 3);
  await farm.jobWhen(job.id, ({ chunks }) => chunks.done > 0);
  return job;
}

test("a second farm on the same data is refused, and touches nothing", async () => {
  const rival = await framefarm(["up", "--port", "0", "--data", farm.data]);
  expect([rival.status, rival.stderr]).toEqual([1, expect.stringContaining("another farm is using")]);
  expect(existsSync(join(farm.data, "work"))).toBe(true);
});

test("a farm outlives its PostgreSQL, and so do the queues in it", async () => {
  const job = await jobUnderWay();
  killPostgres(farm);
  await farm.up.saying("PostgreSQL ended; starting it again");
  await until(async () => (await farm.call("GET", "/readyz")).ok);
  await checkJob(farm, job);
  // The lane of probes was idle during the restart.
  await checkJob(farm, await postNappingJob(farm, 1));
  expect(farm.log()).not.toMatch(/The \w+ ended/);
});

test("a killed farm leaves no process, and finishes its job when it is started again at once", async () => {
  const job = await jobUnderWay();
  let departed;
  ({ departed, farm } = await killUp(farm, start));
  expect(survivors(departed)).toEqual([]);
  await checkJob(farm, job);
  expect((await farm.json("GET", `/v1/jobs/${job.id}/chunks`))[0].attempts).toBe(1);
  await until(() => strayFolders(join(farm.data, "work"), 2).length === 0);
});
