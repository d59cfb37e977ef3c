import { randomUUID } from "node:crypto";
import { ApiSettings, readSettings } from "@framefarm/contracts";
import { expect, test } from "vitest";
import { checkExposure } from "./exposure.ts";

const check = (given) =>
  checkExposure(
    readSettings(ApiSettings, {
      DATABASE_URL: "postgres://db/farm",
      STORAGE_URL: "/store",
      FRAMEFARM_TOKEN: randomUUID(),
      ...given,
    }),
  );

test.each(["127.0.0.1", "127.8.0.1", "::1", "localhost"])("on %s any token will do, without TLS", (FRAMEFARM_HOST) => {
  expect(check({ FRAMEFARM_HOST, FRAMEFARM_TOKEN: "x" })).toEqual([]);
});

test.each([
  { FRAMEFARM_HOST: "0.0.0.0" },
  { FRAMEFARM_HOST: "::" },
  { FRAMEFARM_HOST: "farm" },
  { FRAMEFARM_TRUSTED_PROXIES: "::1" },
])("with %o weak tokens are refused", (reach) => {
  expect(() => check({ ...reach, FRAMEFARM_TOKEN: "change-me-please" })).toThrow(/^FRAMEFARM_TOKEN is too weak/);
  expect(() => check({ ...reach, FRAMEFARM_WORKER_TOKEN: "ab".repeat(20) })).toThrow(
    /^FRAMEFARM_WORKER_TOKEN is too weak/,
  );
});

test("each port that is open without TLS is warned of", () => {
  const FRAMEFARM_HOST = "0.0.0.0";
  expect(check({ FRAMEFARM_HOST })).toEqual([expect.stringContaining("no TLS for REST and gRPC")]);
  const secured = { FRAMEFARM_HOST, FRAMEFARM_TLS_CERT: "cert.pem" };
  expect(check({ ...secured, FRAMEFARM_REST_TLS: "0" })).toEqual([expect.stringContaining("no TLS for REST:")]);
  expect(check(secured)).toEqual([]);
});

test("the workers' token is not the admin's", () => {
  expect(() => check({ FRAMEFARM_TOKEN: "same", FRAMEFARM_WORKER_TOKEN: "same" })).toThrow(/must differ/);
});

test("a viewer's token must be strong, and none of the others", () => {
  const same = randomUUID();
  for (const other of ["FRAMEFARM_TOKEN", "FRAMEFARM_WORKER_TOKEN"])
    expect(() => check({ [other]: same, FRAMEFARM_VIEWER_TOKEN: same })).toThrow(/^FRAMEFARM_VIEWER_TOKEN must differ/);
  expect(() => check({ FRAMEFARM_HOST: "0.0.0.0", FRAMEFARM_VIEWER_TOKEN: "keda" })).toThrow(
    /^FRAMEFARM_VIEWER_TOKEN is too weak/,
  );
});
