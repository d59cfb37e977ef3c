import { accessSync, constants, existsSync, statfsSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { AgentSettings, type Environment, readSettings, SettingsError, unknownSettings } from "@framefarm/contracts";
import { findPlugins, loadPlugins } from "@framefarm/core";
import { FILTERS, NNEDI3_WEIGHTS } from "@framefarm/filters";
import { Sandbox } from "@framefarm/worker/sandbox";
import { filterDataFolder, indexFolder } from "../folders.ts";
import { byteSize } from "../terminal/quantities.ts";
import { type Finding, failed, ok, warning } from "./finding.ts";

const OLDEST_NODE = "20.19";
const [LEAST_FREE_BYTES, AMPLE_FREE_BYTES] = [100e6, 5e9];

export function examineNode(version: string): Finding {
  if (version.localeCompare(OLDEST_NODE, "en", { numeric: true }) >= 0) return ok("Node", version);
  return failed("Node", `${version} is too old`, `Install Node ${OLDEST_NODE} or later, and run \`npm run setup\`.`);
}

/** `data` is the folder of `up`. */
export async function* examineMachine(environment: Environment, data: string): AsyncGenerator<Finding> {
  yield sandbox(environment, data);
  yield weights();
  yield await plugins(environment.FRAMEFARM_PLUGINS);
  yield disk("data", data, "`up --data`");
  const work = environment.FRAMEFARM_WORK_DIR;
  yield disk("work", work || tmpdir(), work ? "FRAMEFARM_WORK_DIR" : "TMPDIR");
  yield disk("indexes", indexFolder(), "XDG_CACHE_HOME");
  for (const unknown of unknownSettings(environment))
    yield warning("settings", unknown, "Correct or unset it; docs/settings.md lists the settings.");
}

/** As a worker that started here would set it up. */
function sandbox(environment: Environment, data: string): Finding {
  const remedy =
    "Use Linux 5.13 or later with Landlock and seccomp, and see docs/sandbox.md. Until then, give workers here only scripts that you trust.";
  let finding = ok("sandbox", "Landlock and seccomp confine render processes");
  try {
    const STORAGE_URL = environment.STORAGE_URL || join(data, "storage");
    const settings = readSettings(AgentSettings, { ...environment, STORAGE_URL });
    const warn = (_facts: unknown, message?: string): void => {
      finding = warning("sandbox", message, settings.FRAMEFARM_SANDBOX === "off" ? "Unset FRAMEFARM_SANDBOX." : remedy);
    };
    new Sandbox(settings, []).report({ info: () => {}, warn });
    return finding;
  } catch (error) {
    if (!(error instanceof SettingsError))
      return failed("sandbox", error, "Run `npm run setup`, which builds the addon and the sandbox's launcher.");
    return failed("settings", error, "A worker would not start. docs/settings.md has the allowed values.");
  }
}

function weights(): Finding {
  const { name, bytes, source } = NNEDI3_WEIGHTS;
  const folder = filterDataFolder();
  const remedy = `Get ${source}, and put it beside the script or in the folder named by FRAMEFARM_DATA_DIR.`;
  const path = folder && join(folder, name);
  if (!path || !existsSync(path))
    return warning(
      "weights",
      `nnedi3 needs ${name}, and ${folder ? `${folder} lacks it` : "FRAMEFARM_DATA_DIR is not set"}`,
      remedy,
    );
  const { size } = statSync(path);
  return size === bytes ? ok("weights", path) : failed("weights", `${path} has ${size} bytes, not ${bytes}`, remedy);
}

async function plugins(folder: string | undefined): Promise<Finding> {
  try {
    const found = findPlugins(folder);
    await loadPlugins(found, FILTERS);
    return ok("plugins", found.map(({ name, version }) => `${name}@${version}`).join(", ") || "none are installed");
  } catch (error) {
    return failed("plugins", error, "Reinstall or remove it with npm in the folder FRAMEFARM_PLUGINS, or unset that.");
  }
}

function disk(purpose: string, folder: string, setting: string): Finding {
  const subject = `disk for ${purpose}`;
  // It is made on first use.
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  try {
    if (!statSync(existing).isDirectory()) throw new Error(`${existing} is no folder`);
    accessSync(existing, constants.W_OK);
    const { bavail, bsize } = statfsSync(existing);
    const detail = `${byteSize(bavail * bsize)} free for ${folder}`;
    if (bavail * bsize >= AMPLE_FREE_BYTES) return ok(subject, detail);
    const remedy = `Free some space, or choose another folder with ${setting}.`;
    return (bavail * bsize < LEAST_FREE_BYTES ? failed : warning)(subject, detail, remedy);
  } catch (error) {
    return failed(subject, error, `Let this user write there, or choose another folder with ${setting}.`);
  }
}
