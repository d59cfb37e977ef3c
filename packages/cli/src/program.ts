import { createRequire } from "node:module";
import { AUDIO_CODECS, VIDEO_CODECS } from "@framefarm/core/output-format";
import { Command, InvalidArgumentError, Option } from "commander";
import { decimal, each, encoderOption, frameSpan, integer, rootMapping, variable, zone } from "./option-values.ts";

function withEncoding(command: Command): Command {
  return command
    .addOption(
      new Option("--codec <name>", "the video codec; by default the container's usual one").choices(VIDEO_CODECS),
    )
    .option("--crf <n>", "the quality, for h264, hevc, av1 and vp9; lower is better", decimal)
    .option("--preset <name>", "ultrafast … placebo; for prores: proxy, lt, standard, hq, 4444, 4444xq")
    .option("--encoder-option <name=value>", "one of those in docs/output.md; may be repeated", each(encoderOption))
    .option(
      "--zone <first-last:settings>",
      "other settings for some frames, as in 100-199:crf=12; may be repeated",
      each(zone),
    )
    .option("--frames <first-last>", "only these frames, both included, with their sound", frameSpan)
    .addOption(new Option("--audio-codec <name>", "the audio codec").choices(AUDIO_CODECS));
}

/** Each command's code is loaded only when it runs, so that `info` does not wait for the farm's libraries. */
export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)("../package.json");
  const program = new Command("framefarm")
    .description("Renders AviSynth scripts, on this machine or on a farm.")
    .version(version)
    .showHelpAfterError("(--help shows the usage)")
    .exitOverride();
  const withScript = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .argument("<script>", "an .avs file")
      .option("--set <name=value>", "set a script variable; may be repeated", each(variable))
      .option("--include <dir>", "first load the .avsi files of a folder; may be repeated", each(String))
      .option(
        "--map <from=to>",
        "find a folder that the script names, as in 'D:\\media=/mnt/media'; may be repeated",
        each(rootMapping),
      )
      .option("--encoding <name>", "the code page of scripts that are not Unicode; by default it is guessed");

  withScript("info", "describe what a script returns")
    .option("--json", "print JSON")
    .action(async (script, options) => (await import("./commands/info.ts")).info(script, options));

  withEncoding(
    withScript("render", "render a script on this machine")
      .requiredOption(
        "-o, --output <out>",
        ".mp4 .mkv .mov .webm .y4m .wav .raw .pcm, %05d.png, - (Y4M on standard output) or null; may be repeated",
        each(String),
      )
      .option("--json", "print the clip's description as JSON")
      .option("--profile", "print the CPU time of each script line to standard error, and add it to --json")
      .option("--threads <n>", "by default the CPUs that this process may use", integer(1, 1024)),
  ).action(async (script, options) => (await import("./commands/render.ts")).render(script, options));

  withEncoding(
    withScript("submit", "upload a script and its files to the farm at FRAMEFARM_URL, or to the local one")
      .option(
        "-o, --output <out>",
        "wait, and download to .mp4 .mkv .mov .webm or %05d.png",
        (path: string, earlier?: string) => {
          if (earlier !== undefined) throw new InvalidArgumentError("A job has one output.");
          return path;
        },
      )
      .option("--json", "print the job as JSON")
      .option(
        "--chunk-frames <n>",
        "a fixed length for chunks; by default they follow the scenes",
        integer(1, 2 ** 31 - 1),
      )
      .option("--webhook <url>", "told when the job ends; signed with FRAMEFARM_WEBHOOK_SECRET")
      .option("--min-chunk-frames <n>", "by default half a keyframe interval", integer(1, 2 ** 31 - 1))
      .option("--max-chunk-frames <n>", "by default three keyframe intervals", integer(1, 2 ** 31 - 1))
      .option("--priority <n>", "higher runs first; by default 0", integer(-1000, 1000))
      .option("--tag <name>", "only workers with this tag take the job; may be repeated", each(String)),
  ).action(async (script, options) => (await import("./commands/submit.ts")).submit(script, options));

  program
    .command("up")
    .description("run a whole farm on this machine")
    .option("--port <n>", "for the API and the dashboard; 7878 by default, 0 for any", integer(0, 65_535))
    .option("--host <address>", "the address to listen on; by default loopback")
    .option("--data <dir>", "for the database and storage; by default ~/.local/share/framefarm")
    .option("--workers <n>", "by default one for every four CPUs", integer(0, 64))
    .option("--log <file>", "write the services' logs here, not to standard error")
    .action(async (options) => (await import("./commands/up.ts")).up(options));

  for (const name of ["api", "worker", "stitcher"] as const) {
    program
      .command(name)
      .description(`run the ${name} alone, set up by the variables in docs/settings.md`)
      .action(async () => (await import("./commands/service.ts")).runService(name));
  }
  return program;
}
