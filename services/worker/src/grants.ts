import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { AgentSettings } from "@framefarm/contracts";
import { type FoundPlugin, packageFolders } from "@framefarm/core";

/** What a render process may do to each path and all under it, by the launcher's names. A path need not exist. */
export type Grants = Readonly<Record<"read" | "run" | "device", readonly string[]>>;

/** The dynamic linker lies among them, and is executed. */
const LIBRARIES = ["/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/usr/local/lib64"];
/** /usr/share has fonts, time zones and parts of Debian's Node. */
const SYSTEM_DATA = ["/usr/share", "/etc/ld.so.cache", "/etc/localtime", "/dev/urandom"];
/** The launcher opens these, so "self" is the render process. */
const MACHINE_FACTS = [
  ...["cpuinfo", "meminfo", "self/maps", "self/stat", "self/statm", "self/status"].map((name) => `/proc/${name}`),
  "/sys/devices/system/cpu",
  "/sys/devices/system/node",
];
const FONT_SETTINGS = "/etc/fonts";
const OPENCL_DRIVERS = "/etc/OpenCL/vendors";

/** For what a machine may lack. */
function orNone(find: () => string[]): string[] {
  try {
    return find();
  } catch {
    return [];
  }
}

const pathsIn = (folder: string): string[] => orNone(() => readdirSync(folder).map((name) => join(folder, name)));
const matchesIn = (file: string, pattern: RegExp): string[] =>
  orNone(() => readFileSync(file, "utf8").match(pattern) ?? []);

function fontPaths(): string[] {
  const files = [FONT_SETTINGS, join(FONT_SETTINGS, "conf.d")].flatMap(pathsIn);
  return [FONT_SETTINGS, ...files.flatMap((file) => matchesIn(file, /(?<=<(?:cache)?dir\b[^>]*>)\/[^<]+/g))];
}

/** Those that the worker has loaded, wherever Node and FFmpeg are installed. */
const loadedLibraries = (): string[] => matchesIn("/proc/self/maps", /(?<= )\/.*\.so[.\d]*$/gm);

export const hasOpenCl = (): boolean => pathsIn(OPENCL_DRIVERS).length > 0;

function openClGrants(): Grants {
  if (!hasOpenCl()) return { read: [], run: [], device: [] };
  const drivers = pathsIn(OPENCL_DRIVERS).flatMap((file) => matchesIn(file, /^\/.*(?=\/)/gm));
  const buses = ["/sys/devices", "/sys/bus/pci", "/sys/class/drm", "/sys/class/kfd", "/sys/dev/char"];
  return {
    read: ["/etc/OpenCL", "/opt/rocm", "/proc/driver/nvidia", ...buses, ...drivers],
    // PoCL links each kernel with it.
    run: ["/usr/bin/ld"],
    device: ["/dev/dri", "/dev/kfd", ...pathsIn("/dev").filter((path) => path.startsWith("/dev/nvidia"))],
  };
}

/**
 * The npm package keeps all its code, and nothing else, in one folder, which scripts/package/assemble.js marks. In a
 * checkout the packages are named one by one, as it may also hold a farm's data or settings.
 */
function ownCode(): string[] {
  const worker = fileURLToPath(new URL("..", import.meta.url));
  const top = resolve(worker, "../..");
  return existsSync(join(top, "assembled")) ? [top] : packageFolders(worker);
}

/** All but its own folders. */
export function sharedGrants(
  settings: Pick<AgentSettings, "FRAMEFARM_PLUGINS" | "FRAMEFARM_DATA_DIR">,
  plugins: readonly FoundPlugin[],
): Grants {
  const folders = [settings.FRAMEFARM_PLUGINS, settings.FRAMEFARM_DATA_DIR].flatMap((path) => path ?? []);
  const openCl = openClGrants();
  const read = [
    ...ownCode(),
    ...plugins.flatMap(({ folder }) => packageFolders(folder)),
    ...folders.map((path) => resolve(path)),
    ...(process.env.LD_LIBRARY_PATH?.split(":").filter(isAbsolute) ?? []),
    ...SYSTEM_DATA,
    ...MACHINE_FACTS,
    ...fontPaths(),
    ...openCl.read,
  ];
  return {
    read: [...new Set(read)],
    run: [...new Set([process.execPath, ...LIBRARIES, ...loadedLibraries(), ...openCl.run])],
    device: ["/dev/null", ...openCl.device],
  };
}

/** The granted folder that holds `path`, if any does. */
export function grantOver({ read, run }: Grants, path: string): string | undefined {
  const real = (one: string): string => `${orNone(() => [realpathSync(one)])[0] ?? resolve(one)}/`.replace("//", "/");
  const inner = real(path);
  return [...read, ...run].find((granted) => inner.startsWith(real(granted)));
}
