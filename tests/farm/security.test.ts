import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { rpc } from "@framefarm/contracts";
import { credentials, Metadata, status } from "@grpc/grpc-js";
import { Agent, request } from "undici";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { FarmClient } from "../../packages/cli/src/farm/farm-client.ts";
import { startFramefarm } from "../support/command.ts";
import { sha256 } from "../support/farms.ts";
import { folderWith } from "../support/folders.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";
import { SMALL_LIMITS, testLimits } from "./limits.ts";
import { newToken, testRoles } from "./roles.ts";

const folder = folderWith();
const [CERT, KEY] = [join(folder, "cert.pem"), join(folder, "key.pem")];
const NAME = "farm.test";
const REPLICA_TOKEN = sha256("another admin");

let farm;
/** A second API on the same database, with TLS and low rates, that takes this machine for a proxy. */
let replica;

beforeAll(async () => {
  farm = await startSimulatedFarm(SMALL_LIMITS);
  const kind = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split(" ");
  const subject = ["-subj", `/CN=${NAME}`, "-addext", `subjectAltName=DNS:${NAME}`];
  execFileSync("openssl", [...kind, ...subject, "-out", CERT, "-keyout", KEY], { stdio: "pipe" });
  const [port, control] = [await freePort("127.0.0.1"), await freePort("127.0.0.1")];
  const api = startFramefarm(["api"], {
    env: {
      ...farm.env,
      FRAMEFARM_PORT: port,
      FRAMEFARM_CONTROL_PORT: control,
      FRAMEFARM_TOKEN: REPLICA_TOKEN,
      FRAMEFARM_TLS_CERT: CERT,
      FRAMEFARM_TLS_KEY: KEY,
      FRAMEFARM_MAX_RATE: "2",
      FRAMEFARM_MAX_AUTH_FAILURES: "3",
      FRAMEFARM_TRUSTED_PROXIES: "127.0.0.1",
      FRAMEFARM_MAX_FRAME: "1",
    },
  });
  const trust = { ca: readFileSync(CERT), servername: NAME };
  replica = { api, trust, url: `https://127.0.0.1:${port}`, control: `127.0.0.1:${control}` };
});
afterEach(() => farm.clear());
afterAll(async () => {
  await replica?.api.stop();
  await farm?.stop();
});

describe("roles", () => testRoles(() => farm));
describe("limits", () => testLimits(() => farm));

test("names and messages stay text in headers, file names and the log", async () => {
  const text = '../a\\"b\r\n{"level":"error"}\u001b[2J\u009b\u202e\u65e5';
  await Promise.all([farm.worker({ probe: (task) => task.note(text) }), farm.stitcher()]);
  const job = await farm.finished((await farm.post(simulatedJob(1, { name: text }))).id);
  expect(job).toMatchObject({ name: text, result: { fileName: '_._a_"b__{"level":"error"}_[2J__\u65e5.mp4' } });
  const disposition = (await farm.call("HEAD", `/v1/jobs/${job.id}/output`)).headers.get("content-disposition");
  expect(disposition).toMatch(/^attachment; [ -~]+$/);
  expect(decodeURIComponent(disposition.split("UTF-8''")[1])).toBe(job.result.fileName);
  const lines = farm.log().split("\n").slice(0, -1);
  expect(lines.join("")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  expect(lines.map((line) => JSON.parse(line).msg)).toContain(text);
});

describe("with TLS", () => {
  beforeAll(() => replica.api.saying("listening"));

  function listJobs(token, from) {
    const dispatcher = new Agent({ connect: replica.trust });
    onTestFinished(() => dispatcher.destroy());
    const headers = { authorization: `Bearer ${token}`, "x-forwarded-for": from };
    return request(`${replica.url}/v1/jobs?limit=1`, { dispatcher, headers });
  }

  function controlPlane(token, security = credentials.createSsl(replica.trust.ca), name = NAME) {
    const options = { "grpc.ssl_target_name_override": name, "grpc.enable_http_proxy": 0 };
    const client = new rpc.ControlPlaneServiceClient(replica.control, security, options);
    onTestFinished(() => client.close());
    const metadata = new Metadata();
    if (token) metadata.set("authorization", `Bearer ${token}`);
    const report = () =>
      new Promise((resolve) => client.report({ notes: [] }, metadata, (error) => resolve(error?.code ?? status.OK)));
    return { report, attend: () => client.attend(metadata) };
  }

  test("the session cookie is Secure, and one made for another FRAMEFARM_TOKEN is void", async () => {
    const dispatcher = new Agent({ connect: replica.trust });
    onTestFinished(() => dispatcher.destroy());
    const authorization = `Bearer ${REPLICA_TOKEN}`;
    const { headers } = await request(`${replica.url}/v1/session`, {
      method: "POST",
      dispatcher,
      headers: { authorization },
    });
    expect(headers["set-cookie"]).toContain("; Secure");
    const cookie = headers["set-cookie"].split(";")[0];
    const path = "/v1/jobs/none/output";
    expect((await request(replica.url + path, { dispatcher, headers: { cookie } })).statusCode).toBe(404);
    expect((await farm.call("GET", path, { as: null, headers: { cookie } })).status).toBe(401);
  });

  test("a misspelt setting is named", () => {
    expect(replica.api.stderr).toContain(
      "FRAMEFARM_MAX_FRAME is no setting, and is ignored; did you mean FRAMEFARM_MAX_FRAMES?",
    );
  });

  test("agents that trust the certificate, by a file or by the system's list, do a job", async () => {
    const { token } = await newToken(farm, "worker");
    const env = { FRAMEFARM_CONTROL: replica.control, FRAMEFARM_TLS_NAME: NAME, FRAMEFARM_WORKER_TOKEN: token };
    await Promise.all([
      farm.worker({ env: { ...env, FRAMEFARM_TLS_CA: CERT } }),
      farm.stitcher({ env: { ...env, FRAMEFARM_TLS_CA: "system", SSL_CERT_FILE: CERT } }),
    ]);
    expect(await farm.finished((await farm.post(simulatedJob(1))).id)).toMatchObject({ state: "done" });
  });

  test("gRPC needs TLS, a trusted certificate for the right name, and a worker's token", async () => {
    const { token } = await newToken(farm, "worker");
    expect(await controlPlane(token).report()).toBe(status.OK);
    for (const way of [[credentials.createInsecure()], [credentials.createSsl()], [undefined, "other.test"]])
      expect(await controlPlane(token, ...way).report()).toBe(status.UNAVAILABLE);
    for (const other of [null, (await newToken(farm, "submitter")).token, (await newToken(farm, "viewer")).token]) {
      expect(await controlPlane(other).report()).toBe(status.UNAUTHENTICATED);
      expect(await once(controlPlane(other).attend(), "error")).toMatchObject([{ code: status.UNAUTHENTICATED }]);
    }
  });

  test("revoking a worker's token, at any replica, ends its open stream", async () => {
    const { id, token } = await newToken(farm, "worker");
    const stream = controlPlane(token).attend();
    const traits = { host: "here", threads: 1, vectorTarget: "none", build: "other", leaseSeconds: 1 };
    stream.write(rpc.AttendRequest.fromPartial({ agent: { id: "revoked", role: "worker", ...traits } }));
    await once(stream, "data");
    const ended = once(stream, "error");
    await farm.call("DELETE", `/v1/tokens/${id}`);
    expect(await ended).toMatchObject([{ code: status.UNAUTHENTICATED, details: "the token has been revoked" }]);
  });

  test("each token has its own rate", async () => {
    const [busy, calm] = [await newToken(farm, "viewer"), await newToken(farm, "viewer")];
    const answers = await Promise.all(Array.from({ length: 20 }, () => listJobs(busy.token)));
    const refused = answers.find(({ statusCode }) => statusCode === 429);
    expect(refused.headers).toMatchObject({
      "retry-after": "1",
      "content-type": expect.stringContaining("problem+json"),
    });
    expect(await refused.body.json()).toMatchObject({ detail: "a token may make 2 requests a second" });
    expect((await listJobs(calm.token)).statusCode).toBe(200);
  });

  test("the command's client waits out the rate and sends an upload again", async () => {
    const { token } = await newToken(farm, "submitter");
    const client = new FarmClient({ url: replica.url, token }, new AbortController().signal, replica.trust);
    const files = [1, 2, 3, 4].map((fill) => Buffer.alloc(500_000, fill));
    await Promise.all(files.map((file) => client.putAsset(sha256(file), file.length, () => Readable.from([file]))));
    for (const file of files)
      expect((await farm.call("HEAD", `/v1/assets/${sha256(file)}`, { as: token })).status).toBe(200);
  });

  test("wrong tokens count against the address that a trusted proxy names", async () => {
    const statuses = [];
    // What comes before the proxy's own entry is the client's word.
    for (const i of [1, 2, 3]) statuses.push((await listJobs(`wrong${i}`, `192.0.2.${i}, 192.0.2.100`)).statusCode);
    expect(statuses).toEqual([401, 401, 401]);
    const { statusCode, headers } = await listJobs("wrong4", "192.0.2.100");
    expect([statusCode, Number(headers["retry-after"]) > 1]).toEqual([429, true]);
    expect((await listJobs("wrong4", "192.0.2.101")).statusCode).toBe(401);
  });
});
