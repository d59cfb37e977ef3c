import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { contextFilter } from "./dockerfile.js";

/** @param {string} word */
const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** @param {string} from @param {string} to */
export function copyTree(from, to) {
  mkdirSync(dirname(to), { recursive: true });
  execFileSync("cp", ["--archive", "--no-target-directory", from, to]);
}

/** The file system of one stage, with the settings that its steps have made. */
export class Root {
  /** @type {Record<string, string>} */
  env = { PATH: "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", HOME: "/root" };
  user = "0:0";
  workdir = "/";
  /** @type {string[]} */
  entrypoint = [];
  /** Folders of this machine, by their place in the root. @type {Record<string, string>} */
  lent = {};

  /** @param {string} folder */
  constructor(folder) {
    this.folder = folder;
  }

  /**
   * Mounts and processes are in namespaces of their own, so that none outlives the command. With `readOnly`, only
   * those folders can be written.
   * @param {string[]} command @param {{ env?: Record<string, string>, readOnly?: { except: string[] } }} [options]
   */
  run(command, { env = {}, readOnly } = {}) {
    const inside = (/** @type {string} */ path) => join(this.folder, path);
    for (const path of Object.keys(this.lent)) mkdirSync(inside(path), { recursive: true });
    const variables = Object.entries({ ...env, ...this.env }).map(([name, value]) => `${name}=${value}`);
    const lines = [
      ["mount", "--bind", this.folder, this.folder],
      ["mount", "-t", "proc", "proc", inside("/proc")],
      ["mount", "--rbind", "/dev", inside("/dev")],
      ["mount", "--bind", "-o", "ro", "/sys", inside("/sys")],
      ...Object.entries(this.lent).map(([path, from]) => ["mount", "--bind", from, inside(path)]),
      ...(readOnly?.except ?? []).map((path) => ["mount", "--bind", inside(path), inside(path)]),
      ...(readOnly ? [["mount", "-o", "remount,bind,ro", this.folder]] : []),
      [
        "exec",
        "chroot",
        `--userspec=${this.user}`,
        this.folder,
        "env",
        "-i",
        "-C",
        this.workdir,
        ...variables,
        ...command,
      ],
    ];
    const script = lines.map((words) => words.map(quoted).join(" ")).join("\n");
    execFileSync("unshare", ["--mount", "--pid", "--kill-child", "sh", "-ec", script], { stdio: ["ignore", 1, 2] });
  }

  /**
   * @param {import("./dockerfile.js").Step} step @param {Map<string | undefined, Root>} earlier
   * @param {Record<string, string>} env What RUN needs to reach the registries from this machine.
   */
  apply({ verb, rest }, earlier, env) {
    if (verb === "RUN") this.run(["sh", "-c", rest], { env });
    else if (verb === "COPY") this.copy(rest.split(/\s+/), earlier);
    else if (verb === "USER") this.user = rest;
    else if (verb === "ENTRYPOINT") this.entrypoint = JSON.parse(rest);
    else if (verb === "WORKDIR") {
      this.workdir = resolve(this.workdir, rest);
      mkdirSync(join(this.folder, this.workdir), { recursive: true });
    } else if (verb === "ENV") {
      const expanded = rest.replace(/\$(\w+)/g, (_, name) => this.env[name] ?? "");
      for (const [, name = "", value = ""] of expanded.matchAll(/(\w+)=(\S*)/g)) this.env[name] = value;
    }
  }

  /** @param {string[]} words @param {Map<string | undefined, Root>} earlier */
  copy(words, earlier) {
    const stage = /^--from=(.+)/.exec(words[0] ?? "")?.[1];
    const [from, to, ...more] = words.slice(stage ? 1 : 0);
    const source = stage ? earlier.get(stage)?.folder : ".";
    if (!from || !to || !source || more.length > 0) throw new Error(`cannot follow COPY ${words.join(" ")}`);
    const target = join(this.folder, resolve(this.workdir, to));
    if (stage) return copyTree(join(source, from), target);
    const sent = contextFilter(readFileSync(".dockerignore", "utf8"));
    cpSync(from, target, { recursive: true, filter: (path) => sent(relative(".", path)) });
  }
}
