import { describeAsJson, describeAsText } from "../description.ts";
import { type ScriptOptions, withLocalScript } from "../local-script.ts";

export function info(file: string, options: ScriptOptions & { json?: boolean }): Promise<void> {
  return withLocalScript(file, options, ({ value }) => {
    process.stdout.write(`${options.json ? describeAsJson(value) : describeAsText(value)}\n`);
  });
}
