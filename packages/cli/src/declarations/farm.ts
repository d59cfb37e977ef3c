import type { Command } from "commander";
import { integer } from "../option-values.ts";
import { subcommand } from "./help.ts";

export function declareFarmCommands(program: Command): void {
  subcommand(program, "up", "run a whole farm on this machine", ["up", "up --workers 2 --data /mnt/farm"])
    .option("--port <n>", "for the API and the dashboard; 7878 by default, 0 for any", integer(0, 65_535))
    .option("--host <address>", "the address to listen on; by default loopback")
    .option("--data <dir>", "for the database and storage; by default ~/.local/share/framefarm")
    .option("--workers <n>", "by default one for every four CPUs", integer(0, 64))
    .option("--log <file>", "write the services' logs here, not to standard error")
    .action(async (options) => (await import("../commands/up.ts")).up(options));

  declareWorkers(program);
  declareToken(program);

  subcommand(program, "doctor", "check this machine and its farm, and say what to mend", ["doctor", "doctor --json"])
    .option("--data <dir>", "the folder given to `up`, for the check of disk space")
    .option("--json", "print the findings as JSON")
    .action(async (options) => (await import("../commands/doctor.ts")).doctor(options));

  for (const name of ["api", "worker", "stitcher"] as const) {
    const own = name === "api" ? "FRAMEFARM_HOST=0.0.0.0" : "FRAMEFARM_CONTROL=farm.example:7879";
    subcommand(program, name, `run the ${name} alone, set up by the variables in docs/settings.md`, [
      `export DATABASE_URL=… STORAGE_URL=… FRAMEFARM_TOKEN=…\n  ${own} framefarm ${name}`,
    ]).action(async () => (await import("../commands/service.ts")).runService(name));
  }

  subcommand(program, "migrate", "bring the tables at DATABASE_URL up to date, and exit", [
    "migrate",
    "migrate --wait 300 --create-bucket",
  ])
    .option("--wait <seconds>", "keep trying for so long while a server is away", integer(0, 86_400))
    .option("--create-bucket", "also make the bucket of STORAGE_URL, unless it exists")
    .action(async (options) => (await import("../commands/migrate.ts")).migrate(options));
}

function declareWorkers(program: Command): void {
  const load = () => import("../commands/workers.ts");
  const workers = subcommand(program, "workers", "list, drain or resume workers", [
    "workers",
    "workers --stitchers --json",
    "workers drain worker-5e1c --wait",
  ]);
  workers
    .command("list", { isDefault: true })
    .description("list the workers that are alive; this is the default")
    .addHelpText("after", "\nExamples:\n  framefarm workers list --json")
    .option("--stitchers", "list the stitchers instead")
    .option("--json", "print a JSON array")
    .action(async (options) => (await load()).listWorkers(options));

  const aboutWorker = (name: string, description: string): Command =>
    subcommand(workers, name, description, [`workers ${name} worker-5e1c`])
      .argument("<worker>", "its id, or enough of its start to be unique")
      .option("--json", "print the worker as JSON");
  aboutWorker("drain", "let a worker finish its task and take no more")
    .option("--wait", "return once it is idle")
    .action(async (id, options) => (await load()).steerWorker("drain", id, options));
  aboutWorker("resume", "let a worker that was drained or set aside take tasks again").action(async (id, options) =>
    (await load()).steerWorker("resume", id, options),
  );
}

function declareToken(program: Command): void {
  const load = () => import("../commands/token.ts");
  const token = subcommand(program, "token", "create, list or revoke tokens, as an admin", [
    "token create alice",
    "token list",
    "token revoke 7b0e",
  ]);
  subcommand(token, "create", "make a token and print its secret, which is shown only once", [
    "token create wallboard --role viewer",
  ])
    .argument("<name>", "whose it is")
    .option("--role <role>", "admin, submitter, viewer or worker", "submitter")
    .option("--json", "print the token, with its secret, as JSON")
    .action(async (name, options) => (await load()).createToken(name, options));
  subcommand(token, "list", "list tokens, without their secrets", ["token list --json"])
    .option("--json", "print a JSON array")
    .action(async (options) => (await load()).listTokens(options));
  subcommand(token, "revoke", "revoke a token; its jobs go on", ["token revoke 7b0e"])
    .argument("<token>", "its id, or enough of its start to be unique")
    .option("--json", "print the revoked token as JSON")
    .action(async (id, options) => (await load()).revokeToken(id, options));
}
