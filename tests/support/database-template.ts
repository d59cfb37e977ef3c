import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, renameSync } from "node:fs";
import { join } from "node:path";
import { startPostgres } from "../../packages/cli/src/embedded/postgres.ts";

/** Gives a new embedded PostgreSQL's `folder` a copy of an empty database, which costs a tenth of what initdb does. */
export async function withEmptyDatabase(folder) {
  const { TEST_RUN_FOLDER: shared } = process.env;
  if (!shared || existsSync(folder)) return folder;
  const template = join(shared, "postgres");
  if (!existsSync(template)) {
    const draft = mkdtempSync(join(shared, "draft-"));
    await (await startPostgres(draft)).stop();
    try {
      renameSync(draft, template);
    } catch (error) {
      // Another test file may have been quicker.
      if (!existsSync(template)) throw error;
    }
  }
  // Unlike Node's copy, this keeps the owner, which is not root.
  execFileSync("cp", ["-a", template, folder]);
  return folder;
}
