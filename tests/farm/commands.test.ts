import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { UPLOAD_PART_BYTES } from "@framefarm/contracts";
import pg from "pg";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { startFramefarm, until } from "../support/command.ts";
import { sha256 } from "../support/farms.ts";
import { folderWith } from "../support/folders.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";
import { newToken } from "./roles.ts";
import { testUploads, uploadOf } from "./uploads.ts";

let farm;
beforeAll(async () => {
  farm = await startSimulatedFarm({ FRAMEFARM_EXPIRY_SECONDS: "2", FRAMEFARM_MAX_UPLOAD_GB: "1" });
});
afterEach(() => farm.clear());
afterAll(() => farm?.stop());

const start = (words, { cwd, url = farm.url, token = farm.env.FRAMEFARM_TOKEN } = {}) =>
  startFramefarm(words.split(" "), { cwd, env: { FRAMEFARM_URL: url, FRAMEFARM_TOKEN: token } });
const run = (words, options) => start(words, options).ended;
const jsonLines = ({ stdout }) => stdout.trim().split("\n").map(JSON.parse);

async function query(text, values) {
  const client = new pg.Client(farm.env.DATABASE_URL);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

/** Stands before the farm and notes each request. `intercept` may answer one itself, and then gives true. */
async function startRelay(intercept) {
  const seen = [];
  const server = createServer((incoming, outgoing) => {
    const { method, url, headers } = incoming;
    seen.push({ method, url, range: headers.range });
    if (intercept(incoming, outgoing)) return;
    const onward = request(farm.url + url, { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward).on("error", () => outgoing.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, seen };
}

testUploads(() => farm);

test("an upload is its token's own, keeps to the limit, and expires when abandoned", async () => {
  const file = randomBytes(10);
  const [own, other] = [uploadOf(farm, file), uploadOf(farm, file, { as: (await newToken(farm, "submitter")).token })];
  expect((await own.open(2 ** 30 + 1)).status).toBe(413);
  await own.open();
  await own.send(0);
  expect((await other.complete()).status).toBe(404);
  expect((await other.open()).missing).toEqual([0]);

  const [{ id }] = await query(
    `UPDATE "Upload" SET "usedAt" = now() - interval '73 hours' WHERE "ownerId" = 'admin' RETURNING "id"`,
  );
  await until(() => !existsSync(join(farm.storage, "uploads", id)));
  expect((await own.open()).missing).toEqual([0]);
  expect(await other.send(0)).toBe(204);
});

test("a join is left to the replica that holds its lease, until that runs out", async () => {
  const file = randomBytes(10);
  const upload = uploadOf(farm, file);
  await upload.open();
  await upload.send(0);
  const lease = (time) => query(`UPDATE "Upload" SET "joiningUntil" = ${time} WHERE "sha256" = $1`, [sha256(file)]);
  await lease("now() + interval '1 hour'");
  expect((await farm.call("POST", `/v1/assets/${sha256(file)}/upload/complete`)).status).toBe(202);
  await lease("now() - interval '1 second'");
  expect((await upload.complete()).state).toBe("done");
});

test("a later submit sends only the parts that an interrupted one did not, and again one that breaks off", async () => {
  const file = randomBytes(UPLOAD_PART_BYTES + 1000);
  const cwd = folderWith({ "a.avs": 'Exist("big.bin") ? BlankClip() : 0', "big.bin": file });
  const isLast = ({ url }) => url.endsWith("/upload/1");
  const stalling = await startRelay(isLast);
  const first = start("submit a.avs", { cwd, url: stalling.url });
  await until(async () => (await uploadOf(farm, file).open()).missing.length === 1);
  expect((await first.stop("SIGINT")).status).toBe(130);

  let breaks = 1;
  const relay = await startRelay((incoming) => isLast(incoming) && breaks-- > 0 && incoming.socket.destroy());
  expect((await run("submit a.avs", { cwd, url: relay.url })).status).toBe(0);
  expect(relay.seen.filter(({ method }) => method === "PUT").map(isLast)).toEqual([true, true]);
  expect(readFileSync(join(farm.storage, "assets", sha256(file))).equals(file)).toBe(true);
});

test("download resumes in a later run, distrusts what was left, and replaces no file by itself", async () => {
  await Promise.all([farm.worker(), farm.stitcher()]);
  const { id } = await farm.finished((await farm.post(simulatedJob(1, { name: "film.avs" }))).id);
  const [output, cwd] = [await farm.output(id), folderWith()];
  const stalling = await startRelay(({ url }, outgoing) => {
    if (url.endsWith("/output")) outgoing.writeHead(200).write(output.subarray(0, 300));
    return url.endsWith("/output");
  });
  const first = start(`download ${id}`, { cwd, url: stalling.url });
  const partial = await until(() => readdirSync(cwd).find((name) => statSync(join(cwd, name)).size === 300));
  expect((await first.stop("SIGINT")).status).toBe(130);
  expect(readdirSync(cwd)).toEqual([partial]);

  const relay = await startRelay(() => false);
  const ranges = () => relay.seen.splice(0).flatMap(({ url, range }) => (url.endsWith("/output") ? [range] : []));
  expect((await run(`download ${id}`, { cwd, url: relay.url })).stderr).toContain("Wrote film.mp4");
  expect(ranges()).toEqual(["bytes=300-"]);
  expect(readFileSync(join(cwd, "film.mp4"))).toEqual(output);

  writeFileSync(join(cwd, "film.mp4"), "the source");
  expect(await run(`download ${id}`, { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining("exists") });
  writeFileSync(join(cwd, partial), "damaged");
  const forced = await run(`download ${id} -o film.mp4 --json`, { cwd, url: relay.url });
  expect(JSON.parse(forced.stdout)).toMatchObject({ job: { id }, output: "film.mp4", files: [] });
  expect(ranges()).toEqual(["bytes=7-", undefined]);
  expect(readdirSync(cwd)).toEqual(["film.mp4"]);
  expect(readFileSync(join(cwd, "film.mp4"))).toEqual(output);
});

test("a job is steered by the start of its id, and followed to its end", async () => {
  const { id } = await farm.post(simulatedJob(2, { name: "a\u001b[2J\u009b\u202e\nb" }));
  const [short, worker] = [id.slice(0, 5), await farm.steppedWorker()];
  await Promise.all([worker.holding(), farm.stitcher()]);
  const [listed, described, raised, workers] = await Promise.all(
    ["jobs --state queued,rendering", `status ${id.slice(0, 8)}`, `priority ${short} -5 --json`, "workers"].map(
      (words) => run(words),
    ),
  );
  expect(listed.stdout).toMatch(new RegExp(`^ID +STATE .*\n${short}\\w+ +rendering +0% .* a \\[2J   b\n$`));
  expect(described.stdout).toMatch(/\nChunks +0 of 2, 0 reused\n/);
  expect(raised.stdout).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(raised.stdout)).toMatchObject({ priority: -5, name: "a\u001b[2J\u009b\u202e\nb" });
  expect(workers.stdout).toContain(worker.id);

  const doomed = start(`watch ${short} --json`);
  await until(() => doomed.stdout);
  expect((await run(`cancel ${short}`)).stderr).toContain("is cancelled.");
  expect((await doomed.ended).status).toBe(1);
  expect(jsonLines(doomed).at(-1).state).toBe("cancelled");

  await run(`retry ${short}`);
  const [watching, following] = [start(`watch ${short}`), start(`logs ${short} --follow --json`)];
  await Promise.all([watching.saying("0/20 frames"), until(() => following.stdout)]);
  await worker.step();
  await worker.step();
  expect(await watching.ended).toMatchObject({ status: 0, stderr: expect.stringContaining("20 frames from 2 chunks") });
  expect(jsonLines(await following.ended)).toEqual(await farm.json("GET", `/v1/jobs/${id}/logs`));
});

test("a worker that is drained with --wait has finished its chunk", async () => {
  const worker = await farm.steppedWorker();
  await farm.post(simulatedJob(2));
  await worker.holding();
  const draining = start(`workers drain ${worker.id.slice(0, -2)} --wait --json`);
  await until(async () => (await farm.json("GET", "/v1/workers"))[0].draining);
  expect(draining.stdout).toBe("");
  await worker.step();
  expect(JSON.parse((await draining.ended).stdout)).toMatchObject({ id: worker.id, draining: true, running: [] });
});

test("a token works until it is revoked, and then doctor says what to do", async () => {
  const token = (await run("token create alice --role viewer")).stdout.trim();
  const { id } = await farm.json("GET", "/v1/me", { as: token });
  expect((await run("token list")).stdout).toMatch(new RegExp(`${id.slice(0, 8)} +viewer .* alice\n`));
  expect((await run(`token revoke ${id.slice(0, 8)}`)).status).toBe(0);

  const { status, stdout } = await run("doctor --json", { token });
  const { findings } = JSON.parse(stdout);
  const fine = findings.filter(({ status }) => status === "ok").map(({ subject }) => subject);
  expect(fine).toEqual(expect.arrayContaining(["Node", "addon", "encoder h264", "fonts", "farm's readiness"]));
  expect(findings.filter(({ status }) => status === "failed")).toMatchObject([
    { subject: "farm's token", remedy: expect.stringContaining("token create") },
  ]);
  expect(status).toBe(1);
});
