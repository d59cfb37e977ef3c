// `npm run check:image`: follows the Dockerfile in clean Debian roots, one for each stage, and tries the result.

import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { installSystemPackages, PURPOSES } from "../system-packages.js";
import { parseDockerfile } from "./dockerfile.js";
import { copyTree, Root } from "./root.js";

const COMPILER = /(^|-)(cc|c\+\+|gcc|g\+\+|cpp|clang(\+\+)?|as|ld|make|cmake|ninja)(-\d+)?$/;
const BLANK = 'BlankClip(length=5, width=160, height=96, pixel_type="YV12")';

/** @param {string} command @param {string[]} args */
const outputOf = (command, ...args) => execFileSync(command, args, { encoding: "utf8" }).trim();

/** The Debian mirror that this machine's apt uses, if it uses one. */
function mirror() {
  const sites = outputOf("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian");
  return sites.split("\n").filter(Boolean).slice(0, 1);
}

/** Stands in for a `node:VERSION-SUITE-slim` image. @param {string} debian A bare root. @param {string} folder */
function nodeImage(debian, folder) {
  copyTree(debian, folder);
  copyFileSync(process.execPath, join(folder, "usr/local/bin/node"));
  const npm = realpathSync(outputOf("sh", "-c", "command -v npm"));
  copyTree(join(npm, "../.."), join(folder, "usr/local/lib/node_modules/npm"));
  symlinkSync("../lib/node_modules/npm/bin/npm-cli.js", join(folder, "usr/local/bin/npm"));
  for (const name of ["etc/resolv.conf", "etc/hosts"]) copyFileSync(`/${name}`, join(folder, name));
  return new Root(folder);
}

/** Gives a root this machine's way to npm's registry. @param {Root} root @returns {Record<string, string>} */
function lendNpm(root) {
  const setting = (/** @type {string} */ name) => outputOf("npm", "config", "get", name);
  root.lent["/root/.npm"] = setting("cache");
  const proxies = Object.entries(process.env).filter(([name]) => /^(https?|no)_proxy$/i.test(name));
  const env = {
    ...Object.fromEntries(proxies),
    npm_config_registry: setting("registry"),
    npm_config_prefer_offline: "true",
  };
  const { NODE_EXTRA_CA_CERTS: extra } = process.env;
  const authorities = [setting("cafile"), extra].find((path) => path && existsSync(path));
  if (!authorities) return env;
  copyFileSync(authorities, join(root.folder, "root/authorities.pem"));
  return { ...env, NODE_EXTRA_CA_CERTS: "/root/authorities.pem" };
}

/** @param {Root} root @param {Record<string, string>} env */
function lendCcache(root, env) {
  root.run(["sh", "-c", "apt-get update && apt-get install --yes --no-install-recommends ccache"], { env });
  symlinkSync("/usr/bin/ccache", join(root.folder, "usr/local/bin/c++"));
  root.lent["/ccache"] = outputOf("ccache", "--get-config", "cache_dir");
  writeFileSync(join(root.folder, "etc/ccache.conf"), "cache_dir = /ccache\nbase_dir = /src\nhash_dir = false\n");
}

/** @param {Root} image */
function tryOut(image) {
  if (/^(0|root)(:|$)/.test(image.user)) throw new Error("the image runs as root");
  const folders = (image.env.PATH ?? "").split(":").map((path) => join(image.folder, path));
  const compilers = folders
    .filter(existsSync)
    .flatMap((path) => readdirSync(path).filter((name) => COMPILER.test(name)));
  if (compilers.length > 0) throw new Error(`the image has build tools: ${compilers.join(" ")}`);

  image.lent = {};
  const framefarm = (/** @type {string[]} */ ...words) =>
    image.run([...image.entrypoint, ...words], { readOnly: { except: ["/scratch", "/tmp"] } });
  const scratch = (/** @type {string} */ name) => join(image.folder, "scratch", name);
  writeFileSync(scratch("blank.avs"), BLANK);
  writeFileSync(scratch("text.avs"), `${BLANK}.Subtitle("Framefarm")`);
  framefarm("render", "blank.avs", "-o", "blank.raw");
  framefarm("render", "text.avs", "-o", "text.raw", "-o", "text.mp4");
  if (readFileSync(scratch("text.raw")).equals(readFileSync(scratch("blank.raw"))))
    throw new Error("Subtitle drew nothing");
  if (statSync(scratch("text.mp4")).size === 0) throw new Error("the encoder wrote nothing");
  framefarm("doctor");
}

/** @param {string} work */
function check(work) {
  const { values } = parseArgs({ options: { debian: { type: "string" }, ccache: { type: "boolean" } } });
  if (process.getuid?.() !== 0) throw new Error("it needs root, for debootstrap and chroot");
  installSystemPackages(PURPOSES["check:image"]?.() ?? []);
  /** @type {Map<string | undefined, Root>} */
  const roots = new Map();
  const stages = parseDockerfile(readFileSync("Dockerfile", "utf8"));
  for (const [index, { image, name, steps }] of stages.entries()) {
    const suite = /^node:\d+-(\w+)-slim$/.exec(image)?.[1];
    if (!suite) throw new Error(`there is no stand-in for the image ${image}`);
    const debian = values.debian ?? join(work, suite);
    if (!existsSync(debian))
      execFileSync("debootstrap", ["--variant=minbase", suite, debian, ...mirror()], { stdio: "inherit" });
    const root = nodeImage(debian, join(work, `stage-${index}`));
    const env = { ...lendNpm(root), DEBIAN_FRONTEND: "noninteractive" };
    const last = index === stages.length - 1;
    if (values.ccache && !last) lendCcache(root, env);
    for (const step of steps) {
      console.log(`\n[${name ?? "image"}] ${step.verb} ${step.rest.replace(/\s+/g, " ")}`);
      root.apply(step, roots, env);
    }
    roots.set(name, root);
    if (last) tryOut(root);
  }
  console.log("\nThe image renders text and passes doctor as its own user, on a read-only root, and has no compiler.");
}

process.chdir(join(import.meta.dirname, "../.."));
const work = mkdtempSync(join(tmpdir(), "framefarm-image-"));
try {
  check(work);
  execFileSync("rm", ["-rf", "--one-file-system", work]);
} catch (error) {
  console.error(`The check failed: ${error instanceof Error ? error.message : error}\nIts roots are kept in ${work}`);
  process.exitCode = 1;
}
