import { expect, test } from "vitest";
import { readCertificate, readTrust } from "./certificates.ts";
import { ApiSettings, readSettings } from "./settings.ts";
import { unknownSettings } from "./unknown-settings.ts";

const LEAST = { DATABASE_URL: "postgres://db/farm", STORAGE_URL: "/store", FRAMEFARM_TOKEN: "x" };
const NO_PEM = import.meta.filename;

test("there is no default token", () => {
  expect(() => readSettings(ApiSettings, { ...LEAST, FRAMEFARM_TOKEN: "" })).toThrow("FRAMEFARM_TOKEN is not set");
  expect(readSettings(ApiSettings, LEAST).FRAMEFARM_WORKER_TOKEN).toBeUndefined();
});

test.each([
  ["DATABASE_URL", "mysql://farm:hunter2@db/farm"],
  ["STORAGE_URL", "s3://key:hunter2/x@bucket/farm"],
  ["FRAMEFARM_TOKEN", "hunter2 x"],
  ["FRAMEFARM_TRUSTED_PROXIES", "10.0.0.0/8, hunter2"],
  ["FRAMEFARM_MAX_JOBS", "0"],
  ["FRAMEFARM_MAX_UPLOAD_GB", "hunter2"],
])("a wrong %s is named, and its value is not", (name, value) => {
  expect(() => readSettings(ApiSettings, { ...LEAST, [name]: value })).toThrow(new RegExp(`^${name}: (?!.*hunter2)`));
});

test("certificates are checked as they are read", () => {
  expect(() => readCertificate({ FRAMEFARM_TLS_CERT: NO_PEM })).toThrow(/must be set together/);
  expect(() => readCertificate({ FRAMEFARM_TLS_CERT: NO_PEM, FRAMEFARM_TLS_KEY: "hunter2" })).toThrow(
    /^FRAMEFARM_TLS_KEY must name a file that can be read \(ENOENT\)$/,
  );
  expect(() => readCertificate({ FRAMEFARM_TLS_CERT: NO_PEM, FRAMEFARM_TLS_KEY: NO_PEM })).toThrow(
    /a certificate and its key/,
  );
  expect(() => readTrust({ FRAMEFARM_TLS_CA: NO_PEM })).toThrow(/PEM file of certificates/);
  expect(String(readTrust({ FRAMEFARM_TLS_CA: "system" }).ca)).toContain("BEGIN CERTIFICATE");
});

test("variables that look like settings and are none are named", () => {
  const others = { FRAMEFARM_URL: "", FRAMEFARM_THREADS: "", PATH: "" };
  expect(unknownSettings({ ...LEAST, ...others, FRAMEFARM_MAX_JBOS: "1", FRAMEFARM_ZZZZZZZZZ: "1" })).toEqual([
    "FRAMEFARM_MAX_JBOS is no setting, and is ignored; did you mean FRAMEFARM_MAX_JOBS?",
    "FRAMEFARM_ZZZZZZZZZ is no setting, and is ignored",
  ]);
});
