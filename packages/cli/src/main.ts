import { CommanderError } from "commander";
import { ExitStatus, Interrupted, say, UsageError } from "./exit.ts";
import { createProgram } from "./program.ts";

async function run(): Promise<number> {
  try {
    await createProgram().parseAsync();
    return ExitStatus.done;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.done : ExitStatus.usage;
    if (error instanceof Interrupted) return error.status;
    const { withoutSecrets } = await import("@framefarm/contracts/secrets");
    const message = withoutSecrets((await import("@framefarm/core")).describeFailure(error).message);
    // An error in a script starts with its place, whether it comes from here or from the farm.
    say(/^.+:\d+:\d+: /.test(message) ? message : `framefarm: ${message}`);
    return error instanceof UsageError ? ExitStatus.usage : ExitStatus.failed;
  }
}

// A reader that has seen enough, such as `head`, is no reason for a stack trace.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
// The bundle is CommonJS, which has no top-level await.
void run().then(async (status) => {
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write("", flushed))),
  );
  // A service that failed half-way through its start may have left connections open.
  process.exit(status);
});
