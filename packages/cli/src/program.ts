import { createRequire } from "node:module";
import { Command } from "commander";
import { declareFarmCommands } from "./declarations/farm.ts";
import { declareJobCommands } from "./declarations/jobs.ts";
import { declareScriptCommands } from "./declarations/scripts.ts";

const NOTES = `
The farm is the one at FRAMEFARM_URL, with FRAMEFARM_TOKEN, or else the one
that you started with \`framefarm up\`.

Exit status: 0 done, 1 the script or job failed, 2 wrong usage.

Examples:
  framefarm check film.avs
  framefarm render film.avs -o film.mp4
  framefarm submit film.avs -o film.mp4
  framefarm submit --help`;

/** Each command's code is loaded only when it runs, so that `info` does not wait for the farm's libraries. */
export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)("../package.json");
  const program = new Command("framefarm")
    .description("Renders AviSynth scripts, on this machine or on a farm.")
    .version(version)
    .showHelpAfterError("(--help shows the usage)")
    .addHelpText("after", NOTES)
    .exitOverride();
  declareScriptCommands(program.commandsGroup("Scripts:"));
  declareJobCommands(program.commandsGroup("Jobs:"));
  declareFarmCommands(program.commandsGroup("Farm:"));
  return program.commandsGroup("Help:").helpCommand(true);
}
