import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { launch, ROOT } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";
import { composeConfig, makeSecrets, named, render } from "./manifests.ts";
import { checkInvocation } from "./program.ts";

const { file, secrets } = makeSecrets();
const config = composeConfig(file);
if (config.status !== 0) throw new Error(`Compose refuses the file: ${config.error ?? config.stderr}`);
const { services } = parse(config.stdout);
const source = readFileSync(join(ROOT, "docker-compose.yml"), "utf8");
const written = parse(source, { merge: true }).services;
const settingsOf = (name) => checkInvocation(services[name].command, services[name].environment, secrets);
const shareNetwork = (one, other) => written[one].networks.some((name) => written[other].networks.includes(name));

test("secrets are new each time, private, and never overwritten", () => {
  const both = [...Object.values(secrets), ...Object.values(makeSecrets().secrets)];
  expect(new Set(both).size).toBe(both.length);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const before = readFileSync(file, "utf8");
  expect(spawnSync(join(ROOT, "scripts/make-secrets.sh"), [file]).status).toBe(1);
  expect(readFileSync(file, "utf8")).toBe(before);
});

test("no secret has a default, and Compose says how to make them", () => {
  const { status, stderr } = composeConfig(join(folderWith({ ".env": "" }), ".env"));
  expect(status).not.toBe(0);
  expect(stderr).toContain("run scripts/make-secrets.sh");
  for (const [, name, operator] of source.matchAll(/\$\{(\w+)(..)/g))
    expect(operator, name).toBe(name in secrets ? ":?" : ":-");
});

test.each(["migrate", "api", "worker", "stitcher"])("%s has valid settings, which lead to its servers", (name) => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(services[name].image).toBe(`framefarm:${version}`);
  const { DATABASE_URL, REDIS_URL, FRAMEFARM_CONTROL } = settingsOf(name);
  const { AWS_ENDPOINT_URL, AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY } = services[name].environment;
  expect(services.s3.environment).toEqual({ AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY });
  const { POSTGRES_USER: user, POSTGRES_PASSWORD: password } = services.postgres.environment;
  const after = ({ command }, flag) => command[command.indexOf(flag) + 1];
  const offered = {
    postgres: `postgres://${user}:${password}@postgres:5432/${user}`,
    redis: `redis://:${after(services.redis, "--requirepass")}@redis:6379`,
    s3: `http://s3:${/-s3\.port=(\d+)/.exec(services.s3.command.join(" "))[1]}`,
    api: `grpc://api:${settingsOf("api").FRAMEFARM_CONTROL_PORT}`,
  };
  const control = FRAMEFARM_CONTROL && `grpc://${FRAMEFARM_CONTROL}`;
  for (const url of [DATABASE_URL, REDIS_URL, AWS_ENDPOINT_URL, control].filter(Boolean)) {
    const { hostname } = new URL(url);
    expect(url).toBe(offered[hostname]);
    expect(shareNetwork(name, hostname)).toBe(true);
  }
  expect(shareNetwork(name, "postgres")).toBe(DATABASE_URL !== undefined);
});

test.each(["worker", "stitcher"])("%ss can be scaled, and have time to hand a task back", (name) => {
  const { FRAMEFARM_GRACE_SECONDS, FRAMEFARM_WORK_DIR } = settingsOf(name);
  const { ports, container_name, volumes, stop_grace_period } = written[name];
  expect([ports, container_name, volumes]).toEqual([undefined, undefined, [FRAMEFARM_WORK_DIR]]);
  expect(Number.parseInt(stop_grace_period, 10)).toBeGreaterThanOrEqual(FRAMEFARM_GRACE_SECONDS + 15);
});

test("only REST is published, on loopback, and the servers are those of the trial overlay", () => {
  const published = Object.keys(services).filter((name) => services[name].ports);
  expect(published).toEqual(["api"]);
  expect(written.api.ports[0]).toMatch(new RegExp(`:-127.0.0.1:\\d+}:${settingsOf("api").FRAMEFARM_PORT}$`));
  const trial = render("trial");
  for (const name of ["postgres", "redis", "s3"]) {
    const [{ image, args }] = named(trial, "StatefulSet", name).spec.template.spec.containers;
    const command = args?.map((word) => word.replace("$(REDISCLI_AUTH)", secrets.REDIS_PASSWORD));
    expect([services[name].image, services[name].command]).toEqual([image, command]);
  }
});

test.each([
  ["api", "FRAMEFARM_PORT"],
  ["worker", "FRAMEFARM_METRICS_PORT"],
  ["stitcher", "FRAMEFARM_METRICS_PORT"],
])("the health check of %s follows /readyz on %s", async (name, variable) => {
  const answers = [200, 503];
  const server = createServer(({ url }, response) =>
    response.writeHead(url === "/readyz" ? answers.shift() : 404).end(),
  );
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  try {
    const [form, program, ...args] = services[name].healthcheck.test;
    const address = `127.0.0.1:${settingsOf(name)[variable]}/`;
    expect([form, args.join(" ")]).toEqual(["CMD", expect.stringContaining(address)]);
    const local = args.map((word) => word.replace(address, `127.0.0.1:${server.address().port}/`));
    for (const status of [0, 1]) expect((await launch(program, local).ended).status).toBe(status);
  } finally {
    server.close();
  }
});
