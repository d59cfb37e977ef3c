import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

/** @typedef {{ package: string, present: () => boolean }} Need */

/** @param {string} command @param {string[]} args */
const succeeds = (command, ...args) => spawnSync(command, args, { stdio: "ignore", timeout: 20_000 }).status === 0;

/** @param {string} name @param {string} [from] @returns {Need} */
const program = (name, from = name) => ({
  package: from,
  present: () => succeeds("sh", "-c", 'command -v "$0"', name),
});

/** @param {string} name @returns {Need} */
const library = (name) => ({ package: `${name}-dev`, present: () => succeeds("pkg-config", "--exists", name) });

export const LIBRARIES = [
  "libavcodec",
  "libavformat",
  "libavutil",
  "libswscale",
  "libswresample",
  "libhwy",
  "liburing",
];

/** Optional, as FFmpeg 8 no longer has it: it is asked for only if apt offers it. @type {Need} */
const POSTPROC = {
  package: "libpostproc-dev",
  present: () =>
    library("libpostproc").present() || !succeeds("sh", "-c", "apt-cache show libpostproc-dev | grep -q ^Version"),
};

/** @param {string} family @param {string} from @returns {Need} */
const font = (family, from) => ({ package: from, present: () => succeeds("fc-list", "--quiet", family) });

const TEXT = [
  { ...library("freetype2"), package: "libfreetype-dev" },
  { ...library("harfbuzz"), package: "libharfbuzz-dev" },
  { ...library("fontconfig"), package: "libfontconfig-dev" },
];

const FONTS = [
  program("fc-list", "fontconfig"),
  font("Liberation Sans", "fonts-liberation"),
  font("DejaVu Sans", "fonts-dejavu-core"),
];

/** What the built program needs besides the libraries that it links. */
export const RUNNING = [program("setpriv", "util-linux"), ...FONTS];

export const COMPILING = [
  program("c++", "g++"),
  program("cmake"),
  program("ninja", "ninja-build"),
  program("pkg-config"),
  ...LIBRARIES.map(library),
  { ...library("soundtouch"), package: "libsoundtouch-dev" },
  POSTPROC,
  ...TEXT,
];

/** Tests run Redis and an S3 server in containers if they can, else as local processes. */
const servers = () =>
  succeeds("docker", "info")
    ? []
    : [program("redis-server"), program("radosgw"), program("ceph-mon"), program("ceph-osd")];

/** An OpenCL device for any CPU. @type {Need} */
const POCL = { package: "pocl-opencl-icd", present: () => existsSync("/etc/OpenCL/vendors/pocl.icd") };

/** The deployment's tests render manifests, validate the Compose file, and dump and restore a database. @returns {Need[]} */
const deployment = () => [
  // Ubuntu has kubectl only as a snap.
  ...(succeeds("grep", "-qx", "ID=ubuntu", "/etc/os-release") ? [] : [program("kubectl", "kubernetes-client")]),
  ...(succeeds("docker", "compose", "version") ? [] : [program("docker-compose")]),
  program("redis-server"),
  { package: "postgresql", present: () => succeeds("sh", "-c", "ls /usr/lib/postgresql/*/bin/initdb") },
];

/** What each purpose needs besides the build. @type {Record<string, () => Need[]>} */
export const PURPOSES = {
  build: () => [],
  tests: () => [
    program("ffmpeg"),
    program("git"),
    program("ps", "procps"),
    program("chromium"),
    POCL,
    ...servers(),
    ...deployment(),
  ],
  lint: () => [program("clang-format")],
  bench: () => [program("ffmpeg"), { package: "time", present: () => existsSync("/usr/bin/time") }],
  "bench:scale": () => [program("redis-server")],
  "check:image": () => [program("debootstrap")],
  conformance: () => [program("ffmpeg"), program("python3")],
};

/** @param {Need[]} needs */
export const missingOf = (needs) => needs.filter((need) => !need.present()).map((need) => need.package);

/** @param {string[]} packages */
export const installCommand = (packages) =>
  `sudo apt-get update && sudo apt-get install --yes --no-install-recommends ${packages.join(" ")}`;

/** Throws with the command that installs what a build lacks. */
export function requireSystemPackages() {
  const missing = missingOf([...COMPILING, ...RUNNING]);
  if (missing.length > 0)
    throw new Error(
      `Building Framefarm needs system packages. Run this, then try again:\n  ${installCommand(missing)}`,
    );
}

/**
 * Installs what is missing, or throws with the command that would.
 * @param {Need[]} extra
 */
export function installSystemPackages(extra) {
  const missing = missingOf([...COMPILING, ...RUNNING, ...extra]);
  if (missing.length === 0) return;
  if (!program("apt-get").present()) {
    throw new Error(
      `Install this system's counterparts of these Debian packages, then try again:\n  ${missing.join(" ")}`,
    );
  }
  const install = ["apt-get", "install", "--yes", "--no-install-recommends", ...missing];
  const byHand = `  ${installCommand(missing)}`;
  console.error(`These system packages are needed and missing: ${missing.join(" ")}`);

  const root = process.getuid?.() === 0;
  const mayAsk = process.stdin.isTTY && !process.env.CI;
  if (
    !root &&
    !succeeds("sudo", "-n", "true") &&
    !(mayAsk && spawnSync("sudo", ["-v"], { stdio: "inherit" }).status === 0)
  ) {
    throw new Error(`This user may not install them. Run this, then try again:\n${byHand}`);
  }
  console.error("Installing them with apt-get.");
  /** @param {string[]} command */
  const asRoot = (...command) =>
    spawnSync(
      root ? "env" : "sudo",
      [...(root ? [] : ["env"]), "DEBIAN_FRONTEND=noninteractive", ...command, "-o", "DPkg::Lock::Timeout=300", "-qq"],
      {
        stdio: ["ignore", 2, 2],
      },
    ).status === 0;
  // One broken source fails the update, but need not stop the install.
  asRoot("apt-get", "update");
  // On a new machine, apt has only now learnt what it offers.
  if (!missing.includes(POSTPROC.package) && !POSTPROC.present()) install.push(POSTPROC.package);
  if (!asRoot(...install))
    throw new Error(`That failed. Framefarm needs Debian 12, Ubuntu 24.04 or later. The command was:\n${byHand}`);
}
