import { createHash, randomUUID } from "node:crypto";
import { freePort } from "../../packages/cli/src/embedded/ports.ts";
import { framefarm, startFramefarm, until } from "./command.ts";
import { folderWith } from "./folders.ts";

export const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** What tests do with a running farm, through its public interfaces. */
export function clientOf(url, token) {
  const call = (method, path, { body, headers, as = token } = {}) => {
    const json = body !== undefined && !Buffer.isBuffer(body);
    return fetch(url + path, {
      method,
      body: json ? JSON.stringify(body) : body,
      headers: {
        ...(as && { authorization: `Bearer ${as}` }),
        ...(json && { "content-type": "application/json" }),
        ...headers,
      },
    });
  };
  const json = async (method, path, options) => (await call(method, path, options)).json();
  const jobWhen = (id, holds) =>
    until(async () => {
      const job = await json("GET", `/v1/jobs/${id}`);
      return holds(job) && job;
    });
  return {
    url,
    call,
    json,
    jobWhen,
    post: (body, options) => json("POST", "/v1/jobs", { body, ...options }),
    finished: (id) => jobWhen(id, ({ finishedAt }) => finishedAt),
    output: async (id) => Buffer.from(await (await call("GET", `/v1/jobs/${id}/output`)).arrayBuffer()),
    submit: (cwd, words, env = {}) =>
      framefarm(["submit", ...words.split(" ")], { cwd, env: { ...env, FRAMEFARM_URL: url, FRAMEFARM_TOKEN: token } }),
  };
}

/** `framefarm up`. */
export async function startEmbeddedFarm(workers, data = folderWith(), env = {}) {
  const [token, port] = [randomUUID(), await freePort("127.0.0.1")];
  const up = startFramefarm(["up", "--port", String(port), "--data", data, "--workers", String(workers)], {
    env: { FRAMEFARM_TOKEN: token, FRAMEFARM_LOCK_SECONDS: "3", ...env },
  });
  await up.saying("Framefarm is up");
  return { ...clientOf(`http://127.0.0.1:${port}`, token), up, data, log: () => up.stderr, stop: () => up.stop() };
}

/** The API, two workers and a stitcher, each started by itself on the servers in `servers`. */
export async function startSeparateServices(servers) {
  const [token, port, control] = [randomUUID(), await freePort("127.0.0.1"), await freePort("127.0.0.1")];
  const shared = { ...servers, FRAMEFARM_WORKER_TOKEN: randomUUID() };
  // Agents get neither the admin token nor the database.
  const { DATABASE_URL: _, ...agent } = {
    ...shared,
    FRAMEFARM_CONTROL: `127.0.0.1:${control}`,
    FRAMEFARM_LOCK_SECONDS: "3",
    FRAMEFARM_THREADS: "1",
  };
  const api = startFramefarm(["api"], {
    env: { ...shared, FRAMEFARM_TOKEN: token, FRAMEFARM_PORT: port, FRAMEFARM_CONTROL_PORT: control },
  });
  const agents = ["worker", "worker", "stitcher"].map((name) =>
    startFramefarm([name], { env: { ...agent, FRAMEFARM_WORK_DIR: folderWith() } }),
  );
  const stop = async () => {
    await Promise.all(agents.map((one) => one.stop()));
    await api.stop();
  };
  await Promise.all([api.saying("listening"), ...agents.map((one) => one.saying('"ready"'))]).catch(async (error) => {
    await stop();
    throw error;
  });
  const log = () => [api, ...agents].map(({ stderr }) => stderr).join("");
  return { ...clientOf(`http://127.0.0.1:${port}`, token), agents, agentEnv: agent, log, stop };
}
