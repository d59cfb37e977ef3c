import { TaskFailure } from "@framefarm/agent";
import pg from "pg";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { startFramefarm, until } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";
import { isSigned, newSecret, startReceiver } from "../support/receiver.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";

let receiver;
let farm;
let db;
beforeAll(async () => {
  receiver = await startReceiver();
  farm = await startSimulatedFarm({ FRAMEFARM_WEBHOOK_URLS: `${receiver.origin}/hooks` });
  db = new pg.Pool({ connectionString: farm.env.DATABASE_URL });
});
afterAll(async () => {
  receiver?.stop();
  await db?.end();
  await farm?.stop();
});

const secret = newSecret();
const answering = (status, headers) => (response) => response.writeHead(status, headers).end("the receiver's words");
/** Leaves it to `hasten` when the next try is made. */
const failing = answering(500, { "retry-after": "1000" });
const hasten = () => db.query(`UPDATE "Delivery" SET "dueAt" = now()`);
const emptied = () => until(async () => (await db.query(`SELECT FROM "Delivery"`)).rowCount === 0);
const idsOf = ({ requests }) => requests.map(({ headers }) => headers["webhook-id"]);
const eventsOf = ({ requests }) => requests.map(({ body }) => JSON.parse(body));
const results = (id, count) =>
  until(async () => {
    const log = await farm.json("GET", `/v1/jobs/${id}/logs`);
    const lines = log.flatMap(({ message }) => /^webhook .*?, (.*)/.exec(message)?.[1] ?? []);
    return lines.length >= count && lines;
  });
async function cancelled({ url }, options) {
  const { id } = await farm.post(simulatedJob(1, { webhook: { url, secret } }), options);
  await farm.call("POST", `/v1/jobs/${id}/cancel`);
  return id;
}

/** Deliveries that have failed once, and then fall due together. Their receiver answers none until `release`. */
async function backlog(count) {
  const endpoint = receiver.endpoint(failing);
  const ids = await Promise.all(Array.from({ length: count }, () => cancelled(endpoint)));
  for (const id of ids) await results(id, 1);
  const held = [];
  Object.assign(endpoint, { requests: [], respond: (response) => held.push(response) });
  await hasten();
  const release = () => {
    endpoint.respond = answering(200);
    held.forEach(endpoint.respond);
    return emptied();
  };
  return { endpoint, ids, held, release };
}

test("each end of a job is announced, signed with its own secret, which nobody is shown", async () => {
  const endpoint = receiver.endpoint();
  const url = `${endpoint.url.replace("//", "//me:hidden-password@")}?key=hidden-key`;
  const act = (action) => farm.json("POST", `/v1/jobs/${id}/${action}`);
  const id = await cancelled({ url });
  await results(id, 1);
  let broken = true;
  const work = () => {
    if (broken) throw new TaskFailure({ message: "no good", permanent: true });
  };
  await Promise.all([farm.worker({ work }), farm.stitcher()]);
  await act("retry");
  await results(id, 2);
  broken = false;
  await act("retry");
  expect(await results(id, 3)).toEqual(Array(3).fill("try 1: status 204; delivered"));

  const job = await farm.finished(id);
  expect(eventsOf(endpoint)).toEqual([
    expect.objectContaining({ type: "job.cancelled" }),
    expect.objectContaining({ type: "job.failed", data: expect.objectContaining({ id, error: "no good" }) }),
    { type: "job.done", timestamp: job.finishedAt, data: job },
  ]);
  expect(new Set(idsOf(endpoint)).size).toBe(3);
  expect(endpoint.requests.map((request) => isSigned(request, secret))).toEqual([true, true, true]);

  const { token: as } = await farm.json("POST", "/v1/tokens", { body: { name: "other", role: "submitter" } });
  await farm.post(simulatedJob(1, { webhook: { url, secret: newSecret() } }), { as });
  expect(isSigned(await until(() => endpoint.requests[3]), secret)).toBe(false);

  const log = await farm.json("GET", `/v1/jobs/${id}/logs`);
  const shown = JSON.stringify([job, log, eventsOf(endpoint)]) + farm.log();
  expect(shown).toContain(`webhook job.done to ${receiver.origin}, try 1`);
  for (const hidden of [secret.slice(6), "hidden-", new URL(url).pathname]) expect(shown).not.toContain(hidden);
  await farm.clear();
});

test("a URL that is not allowed, a weak secret or a changed repeat makes no job", async () => {
  const { url } = receiver.endpoint();
  const headers = { "idempotency-key": "once" };
  const submit = (webhook) => farm.post(simulatedJob(["same"], { webhook }), { headers });
  for (const path of ["/other", "/hooks/../other", "/hooks2"])
    expect(await submit({ url: receiver.origin + path, secret })).toMatchObject({
      status: 422,
      detail: expect.stringContaining("FRAMEFARM_WEBHOOK_URLS"),
    });
  for (const weak of [undefined, "password", newSecret(23), newSecret(65), `whsec_${"A".repeat(42)}B=`])
    expect(await submit({ url, secret: weak })).toMatchObject({
      status: 400,
      detail: expect.stringMatching(/^webhook\.secret/),
    });
  expect((await submit({ url: "nowhere", secret })).detail).toBe("webhook.url: must be an http or https URL");
  const { id, state } = await submit({ url, secret });
  expect([state, (await submit({ url, secret })).id]).toEqual(["planning", id]);
  expect((await submit({ url, secret: newSecret() })).status).toBe(422);
});

test("submit --webhook takes the secret from the environment", async () => {
  const endpoint = receiver.endpoint();
  const submit = (env) => farm.submit(folderWith({ "a.avs": "BlankClip()" }), `a.avs --webhook ${endpoint.url}`, env);
  const [without, given] = await Promise.all([submit({}), submit({ FRAMEFARM_WEBHOOK_SECRET: secret })]);
  expect([without.status, without.stderr]).toEqual([2, expect.stringContaining("FRAMEFARM_WEBHOOK_SECRET")]);
  await farm.call("POST", `/v1/jobs/${given.stdout.trim()}/cancel`);
  expect(isSigned(await until(() => endpoint.requests[0]), secret)).toBe(true);
});

test("a failed delivery comes again with the same id and body, until it is taken, gone or out of tries", async () => {
  const [recovers, deleted, hopeless] = [1, 2, 3].map(() => receiver.endpoint(failing));
  const ids = await Promise.all([recovers, deleted, hopeless].map((endpoint) => cancelled(endpoint)));
  for (const id of ids) expect(await results(id, 1)).toEqual(["try 1: status 500; the next is in 1000 s"]);
  recovers.respond = deleted.respond = answering(200);
  await farm.call("DELETE", `/v1/jobs/${ids[1]}`);
  await db.query(`UPDATE "Delivery" SET "tries" = 10 WHERE "jobId" = $1`, [ids[2]]);
  await hasten();
  expect(await results(await cancelled(receiver.endpoint(answering(410))), 1)).toEqual(["try 1: status 410; given up"]);
  await emptied();
  expect((await results(ids[0], 2))[1]).toBe("try 2: status 200; delivered");
  expect((await results(ids[2], 2))[1]).toBe("try 11: status 500; given up");
  for (const endpoint of [recovers, deleted]) {
    expect(idsOf(endpoint)).toEqual(Array(2).fill(idsOf(endpoint)[0]));
    expect(endpoint.requests[1].body).toEqual(endpoint.requests[0].body);
    expect(isSigned(endpoint.requests[1], secret)).toBe(true);
  }
});

test("one owner's silent receiver does not hold up another's", async () => {
  const { token: as } = await farm.json("POST", "/v1/tokens", { body: { name: "quick", role: "submitter" } });
  const { held, release } = await backlog(9);
  await results(await cancelled(receiver.endpoint(), { as }), 1);
  await until(() => held.length >= 8);
  expect(held).toHaveLength(8);
  await release();
});

test("two replicas deliver each event once, and one that is stopped hands its tries back", async () => {
  const [port, control] = [await freePort("127.0.0.1"), await freePort("127.0.0.1")];
  const replica = startFramefarm(["api"], {
    env: { ...farm.env, FRAMEFARM_PORT: port, FRAMEFARM_CONTROL_PORT: control },
  });
  onTestFinished(() => replica.stop());
  await replica.saying("listening");
  const shared = await backlog(18);
  // Neither holds more than eight.
  await until(() => shared.held.length >= 16);
  await shared.release();
  const delivered = eventsOf(shared.endpoint).map(({ data }) => data.id);
  expect(delivered.sort()).toEqual(shared.ids.sort());

  const { ids, held, release } = await backlog(9);
  await until(() => held.length >= 9);
  expect((await replica.stop()).status).toBe(0);
  await release();
  for (const id of ids) expect((await results(id, 2))[1]).toBe("try 2: status 200; delivered");
});

test("deliveries outlive a killed API, and are checked against the list of the one that follows", async () => {
  const [failed, barred, cutOff] = [failing, failing, () => {}].map((respond) => receiver.endpoint(respond));
  const ids = await Promise.all([failed, barred].map((endpoint) => cancelled(endpoint)));
  for (const id of ids) await results(id, 1);
  const cutOffId = await cancelled(cutOff);
  await until(() => cutOff.requests[0]);
  failed.respond = cutOff.respond = barred.respond = answering(200);
  farm.env.FRAMEFARM_WEBHOOK_URLS = `${failed.url},${cutOff.url}`;
  await farm.restartApi("SIGKILL", hasten);
  expect((await results(ids[0], 2))[1]).toBe("try 2: status 200; delivered");
  expect(await results(cutOffId, 1)).toEqual(["try 2: status 200; delivered"]);
  expect(idsOf(cutOff)).toEqual(Array(2).fill(idsOf(cutOff)[0]));
  expect((await results(ids[1], 2))[1]).toMatch(/^try 2: the URL is not among .*; the next is in/);
  expect(barred.requests).toHaveLength(1);
});
