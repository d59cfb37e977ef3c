// Reads as much of Docker's formats as this project's files use, and refuses the rest.

/** @typedef {{ verb: string, rest: string }} Step */
/** @typedef {{ image: string, name: string | undefined, steps: Step[] }} Stage */

const VERBS = ["RUN", "COPY", "ENV", "WORKDIR", "USER", "ENTRYPOINT", "CMD"];

/** @param {string} text */
const linesOf = (text) =>
  text
    .replace(/^\s*#.*\n/gm, "")
    .replaceAll("\\\n", "")
    .split("\n")
    .filter((line) => line.trim());

/** @param {string} text @returns {Stage[]} */
export function parseDockerfile(text) {
  /** @type {Stage[]} */
  const stages = [];
  for (const line of linesOf(text)) {
    const [verb = "", ...words] = line.trim().split(/\s+/);
    const stage = stages.at(-1);
    if (verb === "FROM") stages.push({ image: words[0] ?? "", name: words[2], steps: [] });
    else if (stage && VERBS.includes(verb)) stage.steps.push({ verb, rest: line.trim().slice(verb.length).trim() });
    else throw new Error(`Dockerfile: only FROM and then ${VERBS.join(", ")} are understood, not: ${line}`);
  }
  return stages;
}

/** @param {Stage} stage */
export const aptPackagesOf = ({ steps }) =>
  steps
    .flatMap(({ rest }) => rest.match(/(?<=apt-get install )[^&]+/g) ?? [])
    .flatMap((list) => list.trim().split(/\s+/))
    .filter((word) => !word.startsWith("-"));

/** The last rule that matches a path, or a folder above it, decides. @param {string} text That of .dockerignore. */
export function contextFilter(text) {
  const rules = linesOf(text).map((line) => {
    const pattern = line
      .replace(/^!/, "")
      .replaceAll(".", "\\.")
      .replace(/\*\*\/|\*/g, (stars) => (stars === "*" ? "[^/]*" : "(.*/)?"));
    return { keeps: line.startsWith("!"), paths: new RegExp(`^${pattern}(/|$)`) };
  });
  return (/** @type {string} */ path) =>
    path === "" || (rules.findLast(({ paths }) => paths.test(path))?.keeps ?? true);
}
