import type { Command } from "commander";
import { each, integer } from "../option-values.ts";
import { subcommand } from "./help.ts";
import { withChunking, withEncoding, withScript } from "./script-options.ts";

/** The commands that need no farm. */
export function declareScriptCommands(program: Command): void {
  withScript(subcommand(program, "info", "describe what a script returns", ["info film.avs", "info film.avs --json"]))
    .option("--json", "print JSON")
    .action(async (script, options) => (await import("../commands/info.ts")).info(script, options));

  const check = subcommand(program, "check", "find unsupported names, and show how a job would be split", [
    "check film.avs",
    "check film.avs --include plugins --codec hevc --chunks",
  ]);
  withEncoding(withChunking(withScript(check)))
    .option("--chunks", "list every chunk")
    .option("--json", "print the errors and the plan as JSON")
    .action(async (script, options) => (await import("../commands/check.ts")).check(script, options));

  const render = subcommand(program, "render", "render a script on this machine", [
    "render film.avs -o film.mp4 --crf 20",
    "render film.avs -o 'stills/%05d.png' --frames 100-109",
    "framefarm render film.avs -o - | ffmpeg -i - film.avi",
  ]);
  withEncoding(
    withScript(render)
      .requiredOption(
        "-o, --output <out>",
        ".mp4 .mkv .mov .webm .y4m .wav .raw .pcm, %05d.png, - (Y4M on standard output) or null; may be repeated",
        each(String),
      )
      .option("--json", "print the clip's description as JSON")
      .option("--profile", "print the CPU time of each script line to standard error, and add it to --json")
      .option("--threads <n>", "by default the CPUs that this process may use", integer(1, 1024)),
  ).action(async (script, options) => (await import("../commands/render.ts")).render(script, options));

  subcommand(program, "filters", "list the filters and functions, or describe one", [
    "filters",
    "filters Levels",
    "filters resize",
  ])
    .argument("[name]", "a filter's name, or a word to look for")
    .option("--json", "print JSON")
    .action(async (name, options) => (await import("../commands/filters.ts")).filters(name, options));
}
