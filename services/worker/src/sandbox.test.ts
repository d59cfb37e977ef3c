import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { AgentSettings } from "@framefarm/contracts";
import { LAUNCHER } from "@framefarm/native";
import { expect, onTestFinished, test } from "vitest";
import { launch } from "../../../tests/support/command.ts";
import { folderWith } from "../../../tests/support/folders.ts";
import { kernelSupport, Sandbox } from "./sandbox.ts";

const FULL = { landlock: 6, seccomp: true };
const data = folderWith();

function logOf(env, support) {
  const lines = [];
  const log = (level) => (fields, message) => lines.push({ level, message, ...fields.sandbox });
  const settings = AgentSettings.parse({ STORAGE_URL: "s3://unused", ...env });
  new Sandbox(settings, [], () => support).report({ info: log("info"), warn: log("warn") });
  return lines;
}

test.each([
  ["no Landlock", {}, { landlock: 0, seccomp: true }, { files: "nothing", network: "seccomp", signals: "seccomp" }],
  ["no seccomp", {}, { landlock: 4, seccomp: false }, { network: "Landlock, TCP only", signals: "nothing" }],
  ["FRAMEFARM_IO is uring", { FRAMEFARM_IO: "uring" }, FULL, { network: "Landlock, TCP only" }],
  ["lies within", { FRAMEFARM_DATA_DIR: data, STORAGE_URL: `file://${data}/storage` }, FULL, { files: "Landlock" }],
])("a gap is a warning, or stops a worker that requires none: %s", (reason, env, support, enforced) => {
  expect(logOf(env, support)).toMatchObject([{ level: "warn", message: expect.stringContaining(reason), ...enforced }]);
  expect(() => logOf({ ...env, FRAMEFARM_SANDBOX: "require" }, support)).toThrow(reason);
});

test("off enforces nothing, and says so", () => {
  expect(logOf({ FRAMEFARM_SANDBOX: "off" }, FULL)).toMatchObject([
    { level: "warn", files: "nothing", network: "nothing", signals: "nothing", systemCalls: "nothing" },
  ]);
});

test("the launcher confines an ordinary user", async () => {
  const folder = mkdtempSync(join(tmpdir(), "framefarm-launcher-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  chmodSync(folder, 0o755);
  copyFileSync(LAUNCHER, join(folder, "launcher"));
  for (const name of ["granted", "other"]) writeFileSync(join(folder, name), name, { mode: 0o644 });
  const grants = "--run /usr --run /bin --run /lib --run /lib64 --read granted";
  const words = `--landlock ${kernelSupport().landlock} --seccomp ${grants} -- /bin/cat granted other`.split(" ");
  const nobody = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};
  const { stdout, stderr } = await launch("./launcher", words, { cwd: folder, ...nobody }).ended;
  expect([stdout, stderr]).toEqual(["granted", expect.stringContaining("other: Permission denied")]);
});

test.each([
  ["--parent 0 -- /bin/true", "the worker has ended"],
  ["--read", "must end with -- PROGRAM"],
  ["--what -- /bin/true", "there is no option --what"],
  ["--landlock 1 -- /bin/true", "cannot start /bin/true: Permission denied"],
])("the launcher starts nothing for %s", (words, message) => {
  expect(() => execFileSync(LAUNCHER, words.split(" "), { stdio: "pipe" })).toThrow(message);
});
