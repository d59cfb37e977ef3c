import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { processes, until } from "../support/command.ts";
import { query } from "./holds.ts";

const SETTLING_SECONDS = 30;

export function survivors(departed) {
  const alive = processes();
  return departed.filter((one) => alive.some(({ pid, args }) => pid === one.pid && args === one.args));
}

/** The objects that no row refers to. */
async function strayObjects(farm) {
  const found = readdirSync(farm.storage, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(farm.storage, join(entry.parentPath, entry.name)));
  const rows = await query(
    farm,
    `SELECT "key" FROM "StoredPart"
    UNION SELECT "key" || '-journal' FROM "StoredPart" WHERE "journal" IS NOT NULL
    UNION SELECT 'assets/' || "sha256" FROM "Asset"
    UNION SELECT "resultKey" FROM "Job"
    UNION SELECT "resultKey" || '-file-' || generate_series(0, jsonb_array_length("sideFiles") - 1) FROM "Job"`,
  );
  const known = new Set([".framefarm", ...rows.map(({ key }) => key)]);
  return found.filter((key) => !known.has(key));
}

/** Agents' folders beyond one for each, and the folders of attempts. */
export function strayFolders(work, agents) {
  const folders = readdirSync(work);
  if (folders.length !== agents) return folders;
  return folders.flatMap((name) => readdirSync(join(work, name))).filter((name) => /-[a-z]+-\d+-\d+$/.test(name));
}

/** For a farm whose jobs have all ended. It also fails if a service has ended by itself. */
export async function checkNothingIsLeft(farm) {
  for (const { command, life } of farm.members)
    assert.equal(life.status, undefined, `${command.join(" ")} has ended:\n${life.stderr.slice(-3000)}`);
  let left = [];
  const settled = async () => {
    const orphans = survivors(farm.members.flatMap(({ departed }) => departed)).map(({ args }) => args);
    left = [...orphans, ...strayFolders(farm.work, farm.agents.length), ...(await strayObjects(farm))];
    return left.length === 0;
  };
  // A folder may go while it is listed.
  await until(() => settled().catch((error) => assert.equal(error.code, "ENOENT", error)), SETTLING_SECONDS).catch(
    (error) => assert.fail(left.length > 0 ? `left behind: ${left.join(", ")}` : error),
  );
}

/** Stops the farm, which must then have no process and no temporary file. */
export async function checkCleanStop(farm) {
  await farm.stop("SIGTERM");
  assert.deepEqual(
    farm.members.map(({ life }) => life.status),
    farm.members.map(() => 0),
  );
  assert.deepEqual(survivors(farm.members.flatMap(({ departed }) => departed)), []);
  assert.deepEqual(readdirSync(farm.work), []);
}
