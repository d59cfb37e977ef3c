import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, parseAllDocuments, stringify } from "yaml";
import { ROOT } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";

export const OVERLAYS = ["trial", "production"];

const kubectl = (...args) => execFileSync("kubectl", args, { encoding: "utf8", stdio: "pipe", timeout: 60_000 });

/** Debian 12's kubectl has Kustomize 2, which knows bases and patches by older names. */
function forOldKustomize(overlay) {
  const copy = folderWith();
  cpSync(join(ROOT, "k8s"), copy, { recursive: true });
  const folder = join(copy, "overlays", overlay);
  const file = join(folder, "kustomization.yaml");
  const { resources, patches = [], ...rest } = parse(readFileSync(file, "utf8"));
  const isBase = (path) => existsSync(join(folder, path, "kustomization.yaml"));
  const renamed = {
    bases: resources.filter(isBase),
    resources: resources.filter((path) => !isBase(path)),
    patchesStrategicMerge: patches.map(({ path }) => path),
  };
  writeFileSync(file, stringify({ ...rest, ...renamed }));
  return folder;
}

/** The objects that `kubectl apply -k` would send. */
export function render(overlay) {
  const { kustomizeVersion } = JSON.parse(kubectl("version", "--client", "--output=json"));
  const folder = kustomizeVersion ? join(ROOT, "k8s/overlays", overlay) : forOldKustomize(overlay);
  return parseAllDocuments(kubectl("kustomize", folder), { version: "1.1" }).map((document) => document.toJS());
}

export const ofKind = (objects, ...kinds) => objects.filter(({ kind }) => kinds.includes(kind));
export const workloads = (objects) => ofKind(objects, "Deployment", "StatefulSet", "Job");
export const containersOf = ({ spec: { template } }) => [
  ...(template.spec.initContainers ?? []),
  ...template.spec.containers,
];

export function named(objects, kind, name) {
  const found = ofKind(objects, kind).find(({ metadata }) => metadata.name === name);
  if (!found) throw new Error(`there is no ${kind} ${name}`);
  return found;
}

export const portOf = (container, port) =>
  container.ports?.find(({ name, containerPort }) => [name, containerPort].includes(port))?.containerPort;

/** Runs the documented script. `secrets` is also the Secret that `--from-env-file` makes of its file. */
export function makeSecrets() {
  const file = join(folderWith(), ".env");
  execFileSync(join(ROOT, "scripts/make-secrets.sh"), [file], { stdio: "pipe" });
  const lines = readFileSync(file, "utf8").trim().split("\n");
  return { file, secrets: Object.fromEntries(lines.map((line) => line.split("="))) };
}

export function secretValue(secrets, { name, key }) {
  if (name !== "framefarm" || !secrets[key]) throw new Error(`the documented Secret is not ${name} with ${key}`);
  return secrets[key];
}

/** A container's variables, as the kubelet would set them. */
export function environmentOf(objects, { envFrom = [], env = [] }, secrets) {
  const own = env.map(({ name, value, valueFrom }) => [name, value ?? secretValue(secrets, valueFrom.secretKeyRef)]);
  const shared = envFrom.map(({ configMapRef }) => named(objects, "ConfigMap", configMapRef.name).data);
  return Object.assign({}, ...shared, Object.fromEntries(own));
}

/** `docker compose config`, which validates the file and fills in its variables. It needs no engine. */
export function composeConfig(envFile) {
  const plugin = spawnSync("docker", ["compose", "version"]).status === 0;
  const [program, ...first] = plugin ? ["docker", "compose"] : ["docker-compose"];
  const env = { PATH: process.env.PATH, HOME: process.env.HOME };
  return spawnSync(program, [...first, "--env-file", envFile, "config"], { cwd: ROOT, env, encoding: "utf8" });
}
