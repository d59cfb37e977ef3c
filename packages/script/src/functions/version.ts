import { type Builtin, defineFunction } from "../builtin.ts";
import { int, named, optional } from "../params.ts";
import { Single } from "../values.ts";

/** The AviSynth+ whose language this is. */
const [MAJOR, MINOR, BUGFIX, REVISION] = [3, 7, 5, 4289];

export const versionFunctions: readonly Builtin[] = [
  defineFunction({
    name: "VersionNumber",
    summary: "The version of AviSynth+ that is matched, as a float.",
    params: {},
    run: () => new Single(MAJOR + MINOR / 10 + BUGFIX / 100),
  }),
  defineFunction({
    name: "VersionString",
    summary: "That version in the words of AviSynth+, with Framefarm as its branch.",
    params: {},
    // Scripts read the revision after "(r", and take "x86_64" to mean 64 bits. It is the same on every worker.
    run: () => `AviSynth+ ${MAJOR}.${MINOR}.${BUGFIX} (r${REVISION}, Framefarm, x86_64)`,
  }),
  defineFunction({
    name: "IsVersionOrGreater",
    summary: "Whether that version is at least the given one.",
    params: { majorVersion: named(int()), minorVersion: named(int()), bugfixVersion: optional(int(), 0) },
    run: (asked) => (MAJOR - asked.majorVersion || MINOR - asked.minorVersion || BUGFIX - asked.bugfixVersion) >= 0,
  }),
  defineFunction({
    name: "GetProcessInfo",
    summary: "For type 0, the bits of the process: 64. For type 1, the code of a 64-bit process on a 64-bit system: 2.",
    params: { type: optional(int({ min: 0, max: 1 }), 0) },
    run: ({ type }) => (type === 0 ? 64n : 2n),
  }),
  defineFunction({
    name: "IsFloatUvZeroBased",
    summary: "True: neutral chroma is 0 in float formats.",
    params: {},
    run: () => true,
  }),
];
