import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const NOTICE_FILE = /^(licen[cs]e|copying|notice|copyright)/i;

/** @param {string} bundle */
function packagesIn(bundle) {
  const paths = readFileSync(join(bundle, "packages.txt"), "utf8").match(/.+/g) ?? [];
  return paths.map((path) => join(bundle, path));
}

/** @param {string} folder */
function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder, { withFileTypes: true }).filter((file) => file.isFile());
  const texts = (/** @type {RegExp} */ names) =>
    files.filter((file) => names.test(file.name)).map((file) => readFileSync(join(folder, file.name), "utf8").trim());
  const notices = texts(NOTICE_FILE);
  // Some have their licence only at the end of the README.
  if (notices.length === 0)
    notices.push(...texts(/^readme/i).flatMap((text) => /^#+ *licen[cs]e[\s\S]*/im.exec(text)?.[0] ?? []));
  const terms = `Licence: ${license ?? "as below"}.${author ? ` By ${author.name ?? author}.` : ""}`;
  return [`## ${name} ${version}`, terms, ...notices].join("\n\n");
}

/** The licences of all packages that have code in these bundles. @param {string[]} bundles */
export function notices(bundles) {
  const sections = new Set([...new Set(bundles.flatMap(packagesIn))].map(noticeOf));
  const head =
    "# Third-party notices\n\nThese packages are bundled into the command. Those of the dashboard are in " +
    "services/dashboard/dist/licenses.md, and those under node_modules have their own files.";
  return `${[head, ...[...sections].sort()].join("\n\n")}\n`;
}
