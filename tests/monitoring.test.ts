import { spawnSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../packages/cli/src/embedded/ports.ts";
import { framefarm, ROOT, startFramefarm } from "./support/command.ts";
import { folderWith } from "./support/folders.ts";
import { alertRules, monitoringFile, namesIn, scrape, shippedQueries } from "./support/prometheus.ts";

const promtool = (...args) => spawnSync("promtool", args, { cwd: `${ROOT}monitoring`, encoding: "utf8" });

test("every query of the rules and the dashboard is PromQL", () => {
  for (const query of shippedQueries()) expect(namesIn(query).metrics, query).not.toEqual([]);
  expect(() => namesIn("sum(rate(a[5m])")).toThrow();
});

test("every rule has a case that fires and one that does not", () => {
  const cases = monitoringFile("alerts.test.yml").tests.flatMap((one) => one.alert_rule_test);
  for (const { alert } of alertRules()) {
    const fires = cases.filter(({ alertname }) => alertname === alert).map((one) => one.exp_alerts.length > 0);
    expect(new Set(fires), alert).toEqual(new Set([true, false]));
  }
});

test.skipIf(promtool("--version").error)("promtool accepts the rules, and their cases pass", () => {
  for (const { status, stdout, stderr } of [
    promtool("check", "rules", "alerts.yml"),
    promtool("test", "rules", "alerts.test.yml"),
  ])
    expect(status, stdout + stderr).toBe(0);
});

test("an agent that waits for the API is alive and not ready, and a second cannot have its port", async () => {
  const [port, nobody] = [await freePort("127.0.0.1"), await freePort("127.0.0.1")];
  const env = {
    REDIS_URL: `redis://127.0.0.1:${nobody}`,
    STORAGE_URL: folderWith(),
    FRAMEFARM_WORK_DIR: folderWith(),
    FRAMEFARM_TOKEN: "unused",
    FRAMEFARM_CONTROL: `127.0.0.1:${nobody}`,
    FRAMEFARM_METRICS_PORT: port,
  };
  const agent = startFramefarm(["stitcher"], { env });
  onTestFinished(() => agent.stop());
  await agent.saying("cannot reach the API");
  const ask = (path, method) => fetch(`http://127.0.0.1:${port}${path}`, { method });
  const answers = await Promise.all([ask("/healthz"), ask("/readyz"), ask("/other"), ask("/metrics", "POST")]);
  expect(answers.map(({ status }) => status)).toEqual([200, 503, 404, 405]);
  expect(await answers[1].text()).toBe("waiting for the API\n");
  expect((await scrape(port)).sum("agent_ready")).toBe(0);

  const second = await framefarm(["stitcher"], { env });
  expect(second.stderr).toContain("FRAMEFARM_METRICS_PORT cannot be opened");
  expect(second.status).toBe(2);
});
