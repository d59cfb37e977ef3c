import { type Command, InvalidArgumentError } from "commander";
import { each, integer } from "../option-values.ts";
import { subcommand } from "./help.ts";
import { withChunking, withEncoding, withScript } from "./script-options.ts";

const JOB = "a job's id, or enough of its start to be unique";
const priority = integer(-1000, 1000);

function onlyOutput(path: string, earlier?: string): string {
  if (earlier !== undefined) throw new InvalidArgumentError("A job has one output.");
  return path;
}

export function declareJobCommands(program: Command): void {
  const submit = subcommand(program, "submit", "upload a script and its files to the farm, and start a job", [
    "submit film.avs -o film.mp4",
    "id=$(framefarm submit film.avs --codec prores --priority 10)",
  ]);
  withEncoding(
    withChunking(withScript(submit))
      .option("-o, --output <out>", "wait, and download to .mp4 .mkv .mov .webm or %05d.png", onlyOutput)
      .option("--json", "print the job as JSON")
      .option("--webhook <url>", "told when the job ends; signed with FRAMEFARM_WEBHOOK_SECRET")
      .option("--priority <n>", "higher runs first; by default 0", priority)
      .option("--tag <name>", "only workers with this tag take the job; may be repeated", each(String)),
  ).action(async (script, options) => (await import("../commands/submit.ts")).submit(script, options));

  subcommand(program, "jobs", "list jobs, newest first", ["jobs", "jobs --state queued,rendering", "jobs trailer"])
    .argument("[text]", "a part of the name, or six or more characters of the id")
    .option("--state <names>", "planning, queued, rendering, stitching, paused, done, failed, cancelled", each(String))
    .option("--limit <n>", "the most jobs to list", integer(1, 1_000_000), 20)
    .option("--json", "print the jobs as a JSON array")
    .action(async (text, options) => (await import("../commands/jobs.ts")).jobs(text, options));

  const aboutJob = (name: string, description: string, examples: readonly string[]): Command =>
    subcommand(program, name, description, examples).argument("<job>", JOB);

  aboutJob("status", "describe a job", ["status 3f2a", "framefarm status 3f2a --json | jq -r .state"])
    .option("--chunks", "list its chunks instead")
    .option("--json", "print JSON")
    .action(async (job, options) => (await import("../commands/status.ts")).status(job, options));

  aboutJob("watch", "show a job's progress until it ends", ["framefarm watch 3f2a && echo ready"])
    .option("--json", "print the job as a line of JSON whenever it changes")
    .action(async (job, options) => (await import("../commands/watch.ts")).watch(job, options));

  aboutJob("logs", "print a job's log", ["logs 3f2a --follow"])
    .option("-f, --follow", "go on until the job ends")
    .option("--json", "print each entry as a line of JSON")
    .action(async (job, options) => (await import("../commands/logs.ts")).logs(job, options));

  aboutJob("download", "wait for a job and save its result; run it again to resume", [
    "download 3f2a",
    "download 3f2a -o film.mp4 --files reports",
    "framefarm download 3f2a -o - | ffplay -",
  ])
    .option("-o, --output <out>", "a file, a folder, %05d.png or -; by default the job's name", onlyOutput)
    .option("--files <dir>", "for the files that the script wrote; by default ID-files beside the output")
    .option("--no-files", "leave those files out")
    .option("--json", "print the job and the paths as JSON")
    .action(async (job, options) => (await import("../commands/download.ts")).download(job, options));

  for (const [action, description] of [
    ["cancel", "stop jobs"],
    ["retry", "run what failed or cancelled jobs have not finished"],
    ["pause", "start no more chunks of jobs"],
    ["resume", "go on with paused jobs"],
  ] as const) {
    subcommand(program, action, description, [`${action} 3f2a`, `${action} 3f2a 90c1 --json`])
      .argument("<jobs...>", "for each, its id or enough of its start to be unique")
      .option("--json", "print each job as a line of JSON")
      .action(async (jobs, options) => (await import("../commands/steer.ts")).steer(action, jobs, options));
  }

  aboutJob("priority", "change an unfinished job's priority", ["priority 3f2a 100", "priority 3f2a -5"])
    .argument("<n>", "from -1000 to 1000; higher runs first", priority)
    .option("--json", "print the job as JSON")
    .action(async (job, n, options) => (await import("../commands/steer.ts")).prioritize(job, n, options));
}
