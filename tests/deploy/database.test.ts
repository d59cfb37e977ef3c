import { execFileSync } from "node:child_process";
import { chownSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { checkJob, NAPPING, postNappingJob } from "../faults/napping-job.ts";
import { framefarm, launch, ROOT, startFramefarm } from "../support/command.ts";
import { startEmbeddedFarm } from "../support/farms.ts";
import { folderWith } from "../support/folders.ts";

// The system's PostgreSQL, as the embedded one comes without pg_dump.
const BIN = `/usr/lib/postgresql/${Math.max(...readdirSync("/usr/lib/postgresql").map(Number))}/bin`;
const NOBODY = 65_534;
const port = await freePort("127.0.0.1");
const urlOf = (database) => `postgres://framefarm@127.0.0.1:${port}/${database}`;
const psql = (database, sql) => execFileSync(`${BIN}/psql`, [urlOf(database), "-XAtc", sql], { encoding: "utf8" });
const data = mkdtempSync(join(tmpdir(), "framefarm-postgres-"));
let server;
let farm;

async function startServer() {
  const root = process.getuid() === 0;
  if (root) chownSync(data, NOBODY, NOBODY);
  const user = root ? [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups"] : [];
  const run = (program, ...args) =>
    launch("setpriv", [...user, "--pdeathsig", "KILL", join(BIN, program), "-D", data, ...args], { cwd: data });
  const made = await run("initdb", "--username=framefarm", "--auth=trust", "--encoding=UTF8", "--no-sync").ended;
  expect(made.status, made.stderr).toBe(0);
  server = run("postgres", "-h", "127.0.0.1", "-p", String(port), "-k", "", "-F");
}

afterAll(async () => {
  await farm?.stop();
  await server?.stop("SIGINT");
  rmSync(data, { recursive: true });
});

test("migrate says what it lacks", async () => {
  expect(await framefarm(["migrate"])).toMatchObject({ status: 2, stderr: "framefarm: DATABASE_URL is not set\n" });
  const away = await framefarm(["migrate", "--wait", "1"], { env: { DATABASE_URL: urlOf("postgres") } });
  expect(away.status).toBe(1);
  expect(away.stderr).toContain("the database cannot be used: connect ECONNREFUSED");
});

test("migrate waits for a server that is away, but not for a database that it lacks", async () => {
  const start = (name) => startFramefarm(["migrate", "--wait", "600"], { env: { DATABASE_URL: urlOf(name) } });
  const runs = [start("postgres"), start("postgres"), start("other")];
  try {
    await Promise.all(runs.map((run) => run.saying("waiting for the database")));
    await startServer();
    expect((await Promise.all(runs.map((run) => run.ended))).map(({ status }) => status)).toEqual([0, 0, 1]);
  } finally {
    await Promise.all(runs.map((run) => run.stop()));
  }
  expect(runs[2].stderr).toContain('database "other" does not exist');
  const files = readdirSync(join(ROOT, "prisma/migrations")).map((file) => file.replace(".sql", ""));
  expect(psql("postgres", "SELECT name FROM migrations ORDER BY name").trim().split("\n")).toEqual(files);
});

test("the documented backup, taken in the middle of a job, restores jobs, outputs and tokens", async () => {
  const cwd = folderWith();
  const page = readFileSync(join(ROOT, "docs/backup.md"), "utf8");
  const documented = (program, database) => {
    const [line] = new RegExp(`^${program} .*`, "m").exec(page);
    const env = { PATH: `${BIN}:${process.env.PATH}`, DATABASE_URL: urlOf(database) };
    execFileSync("sh", ["-c", line], { cwd, env, stdio: "pipe" });
  };
  const [storage, copy] = [folderWith(), folderWith()];
  const start = (database, STORAGE_URL) =>
    startEmbeddedFarm(1, folderWith(), { ...NAPPING, DATABASE_URL: urlOf(database), STORAGE_URL });

  farm = await start("postgres", storage);
  const { token } = await farm.json("POST", "/v1/tokens", { body: { name: "wallboard", role: "viewer" } });
  const finished = await postNappingJob(farm, 1);
  await farm.finished(finished.id);
  const running = await postNappingJob(farm, 3);
  await farm.jobWhen(running.id, ({ chunks }) => chunks.done > 0);
  documented("pg_dump", "postgres");
  await farm.stop();
  cpSync(storage, copy, { recursive: true });
  rmSync(storage, { recursive: true });
  // The page says that a backup may leave these out.
  rmSync(join(copy, "parts"), { recursive: true });

  psql("postgres", "CREATE DATABASE restored");
  documented("pg_restore", "restored");
  farm = await start("restored", copy);
  expect((await farm.call("GET", `/v1/jobs/${finished.id}`, { as: token })).status).toBe(200);
  await Promise.all([checkJob(farm, finished), checkJob(farm, running)]);
});
