import { posix } from "node:path";
import strftime from "strftime";
import { type Builtin, defineFunction } from "../builtin.ts";
import { bool, inert, int, optional, string } from "../params.ts";
import { Random } from "../random.ts";
import type { Source } from "../source.ts";
import { checkStringLength } from "../values.ts";

/** No conversion of strftime makes its two characters into more than this many times as many. */
const TIME_GROWTH = 32;

function aboutScript(name: string, summary: string, read: (path: string) => string): Builtin {
  const run = ({ path }: Source): string | undefined => path && read(path);
  return defineFunction({
    name,
    aliases: [`${name}Utf8`],
    summary,
    params: {},
    run: (_, { setting }) => run(setting.script),
  });
}

export const environmentFunctions: readonly Builtin[] = [
  aboutScript("ScriptName", "The path of the file that is being run or imported.", (path) => path),
  aboutScript("ScriptFile", "Its name.", posix.basename),
  aboutScript("ScriptDir", "Its folder, with a slash at the end.", (path) => posix.join(posix.dirname(path), "/")),
  defineFunction({
    name: "Exist",
    summary: "Whether there is such a file or folder.",
    params: { path: string(), utf8: inert(bool(), "file names are always Unicode") },
    run: ({ path }, { host, folder }) =>
      host.files.find(path, folder) !== undefined || host.files.findFolder(path, folder) !== undefined,
  }),
  defineFunction({
    name: "SetWorkingDir",
    summary: "Sets where relative paths start, until the end of this file; returns 0.",
    params: { path: string() },
    run: ({ path }, { host, setting }) => {
      setting.folder = host.files.resolveFolder(path, setting.folder);
      return 0n;
    },
  }),
  defineFunction({
    name: "VarExist",
    summary: "Whether a variable of this name can be seen from here.",
    params: { name: string() },
    run: ({ name }, { scope }) => scope.has(name.toLowerCase()),
  }),
  defineFunction({
    name: "FunctionExists",
    summary: "Whether a function of this name is built in or defined.",
    params: { name: string() },
    run: ({ name }, { environment }) => environment.hasFunction(name, false),
  }),
  defineFunction({
    name: "InternalFunctionExists",
    summary: "Whether a function of this name is built in.",
    params: { name: string() },
    run: ({ name }, { environment }) => environment.hasFunction(name, true),
  }),
  defineFunction({
    name: "Rand",
    summary: "A number from 0 up to, but without, `max`. The numbers are the same in every run unless `seed` is true.",
    params: {
      max: optional(int({ min: -(2 ** 31), max: 2 ** 31 - 1 }), Random.RANGE - 1),
      scale: optional(bool()),
      seed: optional(bool(), false),
    },
    run: ({ max, scale = Math.abs(max) >= Random.RANGE, seed }, { environment: { random }, host }) => {
      if (seed) random.state ^= Math.floor(host.startedAt.getTime() / 1000);
      const drawn = random.next();
      return BigInt(scale ? Math.trunc((drawn * max) / Random.RANGE) : max === 0 ? 0 : Math.sign(max) * (drawn % max));
    },
  }),
  defineFunction({
    name: "Time",
    summary: "The time at which the job was submitted or the render began, formatted as by strftime.",
    params: { format: string() },
    run: ({ format }, { host }) => {
      checkStringLength(format.length * TIME_GROWTH);
      // Windows spells "without leading zeros" with #, and the C locale's date and time are fixed.
      const spellings: Record<string, string> = { c: "%a %b %e %H:%M:%S %Y", x: "%m/%d/%y", X: "%H:%M:%S" };
      const portable = format.replace(
        /%(#?)(.)/g,
        (_, bare, letter) => spellings[letter] ?? `%${bare && "-"}${letter}`,
      );
      return strftime.timezone(host.utcOffsetMinutes)(portable, host.startedAt);
    },
  }),
];
