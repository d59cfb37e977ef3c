import { describeAsJson, describeAsText } from "../description.ts";
import { withLocalScript } from "../local-script.ts";

export function info(file: string, options: { json?: boolean }): Promise<void> {
  return withLocalScript(file, {}, ({ value }) => {
    process.stdout.write(`${options.json ? describeAsJson(value) : describeAsText(value)}\n`);
  });
}
