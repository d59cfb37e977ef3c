import type { Command } from "commander";

/** A subcommand whose help ends in `examples`: the words after "framefarm", or a whole line that contains it. */
export function subcommand(parent: Command, name: string, description: string, examples: readonly string[]): Command {
  const lines = examples.map((words) => `  ${words.includes("framefarm ") ? words : `framefarm ${words}`}`);
  return parent
    .command(name)
    .description(description)
    .addHelpText("after", `\nExamples:\n${lines.join("\n")}`);
}
