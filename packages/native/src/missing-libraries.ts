import { spawnSync } from "node:child_process";

/** Debian names a library's package after its soname, but for these. */
const IRREGULAR: Readonly<Record<string, string>> = {
  "libharfbuzz.so.0": "libharfbuzz0b",
  "libhwy_contrib.so.1": "libhwy1",
  "libgcc_s.so.1": "libgcc-s1",
  "libm.so.6": "libc6",
  "libz.so.1": "zlib1g",
};

export function debianPackageOf(soname: string): string {
  const [name = "", version = ""] = soname.toLowerCase().replaceAll("_", "-").split(".so.");
  return IRREGULAR[soname] ?? `${name}${/\d$/.test(name) ? "-" : ""}${version}`;
}

export class MissingLibraries extends Error {
  constructor(sonames: readonly string[]) {
    super(
      `missing system ${sonames.length === 1 ? "library" : "libraries"}: ${sonames.join(", ")}. Install with:\n` +
        `  sudo apt-get install ${[...new Set(sonames.map(debianPackageOf))].join(" ")}\n` +
        "If this system has other versions, compile for them: `npm rebuild framefarm`, or `npm run setup` in a checkout.",
    );
  }
}

/** The sonames for want of which an addon failed to load. The linker's error names only the first, so ldd is asked. */
export function missingLibraries(error: unknown, addonPath: () => string): string[] {
  const first = /^(lib[^\s/]+): cannot open shared object file/.exec(error instanceof Error ? error.message : "")?.[1];
  if (first === undefined) return [];
  const listed = spawnSync("ldd", [addonPath()], { encoding: "utf8" }).stdout?.match(/\S+(?= => not found)/g);
  return [...new Set([first, ...(listed ?? [])])];
}
