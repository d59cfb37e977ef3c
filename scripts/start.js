// `npm start`: runs `framefarm up`, with any arguments given, and renders the example if that has not been done.

import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** @param {string} path */
const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const COMMAND = inProject("packages/cli/bin/framefarm.js");
const EXAMPLE = inProject("examples/first-render.avs");
const RESULT = inProject("output/first-render.mp4");

const farm = fork(COMMAND, ["up", "--log", inProject("output/farm.log"), ...process.argv.slice(2)]);
const children = [farm];
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
  process.on(signal, () => {
    for (const child of children) child.kill(signal);
  });
}

farm.once("message", async (/** @type {{ url: string }} */ { url }) => {
  if (!existsSync(RESULT)) {
    console.error(`\nRendering ${EXAMPLE} on the farm.`);
    const args = ["submit", EXAMPLE, "-o", RESULT, "--chunk-frames", "30", "--preset", "veryfast"];
    const submit = fork(COMMAND, args, { env: { ...process.env, FRAMEFARM_URL: url } });
    children.push(submit);
    if ((await once(submit, "exit"))[0] !== 0) return;
  }
  console.error(`\nThe example is in ${RESULT}\nThe dashboard is at ${url} (the link above signs you in).`);
  console.error("Submit your own script from another terminal: npx framefarm submit clip.avs -o clip.mp4");
});

const [status] = await once(farm, "exit");
for (const child of children) child.kill();
process.exitCode = status ?? 1;
