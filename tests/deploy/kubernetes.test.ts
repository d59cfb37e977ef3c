import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/command.ts";
import {
  containersOf,
  environmentOf,
  makeSecrets,
  named,
  OVERLAYS,
  ofKind,
  portOf,
  render,
  workloads,
} from "./manifests.ts";
import { reaches, selects } from "./network.ts";
import { checkInvocation } from "./program.ts";
import { schemaFaults } from "./schemas.ts";

const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const { secrets } = makeSecrets();
const rendered = Object.fromEntries(OVERLAYS.map((overlay) => [overlay, render(overlay)]));
const AGENTS = ["worker", "stitcher"];
const bytes = (quantity) => Number.parseInt(quantity, 10) * { Mi: 2 ** 20, Gi: 2 ** 30 }[quantity.slice(-2)];

test("both overlays fit the schemas of Kubernetes and KEDA, and misspelt ones do not", async () => {
  const spoilt = (kind, right, wrong) => [
    JSON.parse(JSON.stringify(named(rendered.trial, kind, "worker")).replace(right, wrong)),
  ];
  const faults = await schemaFaults({
    ...rendered,
    field: spoilt("Deployment", "readOnlyRootFilesystem", "readOnlyRootFileSystem"),
    keda: spoilt("ScaledObject", "stabilizationWindowSeconds", "stabilisationWindowSeconds"),
    fraction: spoilt("Deployment", '"containerPort":7880', '"containerPort":78.8'),
  });
  expect(faults).toEqual({
    trial: [],
    production: [],
    field: [expect.stringContaining("readOnlyRootFileSystem")],
    keda: [expect.stringContaining("stabilisationWindowSeconds")],
    fraction: [expect.stringContaining("containerPort must be integer")],
  });
});

describe.each(OVERLAYS)("the %s overlay", (overlay) => {
  const objects = rendered[overlay];
  const workload = (name) => workloads(objects).find(({ metadata }) => metadata.name === name);
  const main = (name) => workload(name).spec.template.spec.containers[0];
  const settingsOf = (one) => checkInvocation(one.args, environmentOf(objects, one, secrets), secrets);
  const pod = (name) => ({ namespace: "framefarm", labels: workload(name).spec.template.metadata.labels });
  const selectedBy = (selector) =>
    workloads(objects)
      .map(({ metadata }) => metadata.name)
      .filter((name) => selects(selector, pod(name).labels));
  /** The workload and port that a Service's port leads to. */
  const behind = (service, wanted) => {
    const { selector, ports } = named(objects, "Service", service).spec;
    const [name] = selectedBy({ matchLabels: selector });
    const { targetPort } = ports.find(({ name, port }) => [name, String(port)].includes(wanted));
    return [name, portOf(main(name), targetPort)];
  };

  test("runs this version, with commands and settings that it accepts", () => {
    const ours = ["migrate", "api", ...AGENTS].map(workload).flatMap(containersOf);
    for (const container of ours) {
      expect(container.image).toMatch(new RegExp(`(^|/)framefarm:${version}$`));
      expect(container.command).toBeUndefined();
    }
    expect(new Set(ours.map((container) => settingsOf(container).STORAGE_URL)).size).toBe(1);
    expect(main("migrate").args).toContain("--create-bucket");
    expect(ofKind(objects, "Secret")).toEqual([]);
  });

  test("a misspelt option or variable would be noticed", () => {
    const [migrate, worker] = [main("migrate"), main("worker")];
    expect(() => settingsOf({ ...migrate, args: ["migrate", "--create-buckets"] })).toThrow("unknown option");
    for (const [name, value] of [
      ["FRAMEFARM_CACHE", "3"],
      ["FRAMEFARM_CACHE_GB", "3Gi"],
    ])
      expect(() => settingsOf({ ...worker, env: [...worker.env, { name, value }] })).toThrow();
  });

  test("declares the ports that the services listen on, and probes only those", () => {
    for (const name of ["api", ...AGENTS]) {
      const {
        FRAMEFARM_PORT: http,
        FRAMEFARM_CONTROL_PORT: grpc,
        FRAMEFARM_METRICS_PORT: metrics,
      } = settingsOf(main(name));
      const ports = Object.fromEntries(main(name).ports.map((port) => [port.name, port.containerPort]));
      expect(ports).toEqual({ http, grpc, metrics });
      expect(workload(name).spec.template.metadata.annotations["prometheus.io/port"]).toBe(String(metrics));
    }
    for (const { spec } of ofKind(objects, "Deployment", "StatefulSet")) {
      const [container] = spec.template.spec.containers;
      for (const { httpGet, tcpSocket, exec } of ["startup", "liveness", "readiness"].map(
        (kind) => container[`${kind}Probe`],
      ))
        expect(exec ?? portOf(container, (httpGet ?? tcpSocket).port)).toBeDefined();
    }
  });

  test.each(AGENTS)("a %s has time to hand its task back, and room for its files", (name) => {
    const { terminationGracePeriodSeconds, volumes } = workload(name).spec.template.spec;
    const { volumeMounts, resources } = main(name);
    const settings = settingsOf(main(name));
    expect(terminationGracePeriodSeconds).toBeGreaterThanOrEqual(settings.FRAMEFARM_GRACE_SECONDS + 15);
    const sizeAt = (path) => {
      const mount = volumeMounts.find(({ mountPath }) => mountPath === path);
      return bytes(volumes.find((volume) => volume.name === mount.name).emptyDir.sizeLimit);
    };
    const scratch = sizeAt(settings.FRAMEFARM_WORK_DIR);
    expect(settings.FRAMEFARM_CACHE_GB * 1e9).toBeLessThan(scratch * 0.6);
    expect(bytes(resources.limits["ephemeral-storage"])).toBeGreaterThan(scratch + sizeAt("/tmp"));
  });

  test("meets the restricted Pod Security Standard, and bounds every container", () => {
    expect(named(objects, "Namespace", "framefarm").metadata.labels["pod-security.kubernetes.io/enforce"]).toBe(
      "restricted",
    );
    for (const one of workloads(objects)) {
      const { spec } = one.spec.template;
      expect(spec).toMatchObject({ automountServiceAccountToken: false, enableServiceLinks: false });
      expect(spec.securityContext).toMatchObject({ runAsNonRoot: true, seccompProfile: { type: "RuntimeDefault" } });
      expect(spec.securityContext.runAsUser).toBeGreaterThan(0);
      expect(JSON.stringify(one)).not.toMatch(/"(host[A-Z]\w+|sysctls|seLinuxOptions|appArmorProfile|windowsOptions)"/);
      for (const volume of spec.volumes ?? []) expect(Object.keys(volume).sort()).toEqual(["emptyDir", "name"]);
      if (spec.serviceAccountName) named(objects, "ServiceAccount", spec.serviceAccountName);
      const claims = (one.spec.volumeClaimTemplates ?? []).map(({ metadata }) => metadata);
      const volumes = [...(spec.volumes ?? []), ...claims].map(({ name }) => name);
      for (const { securityContext, resources, image, volumeMounts } of containersOf(one)) {
        const capabilities = { drop: ["ALL"] };
        expect(securityContext).toEqual({
          allowPrivilegeEscalation: false,
          readOnlyRootFilesystem: true,
          capabilities,
        });
        const both = { cpu: expect.any(String), memory: expect.any(String) };
        expect(resources).toMatchObject({ requests: both, limits: both });
        expect(bytes(resources.requests.memory)).toBeLessThanOrEqual(bytes(resources.limits.memory));
        expect(image).toMatch(/:\d+\.\d+/);
        for (const { name } of volumeMounts) expect(volumes).toContain(name);
      }
    }
  });

  test("each selector finds the pods that it is meant for", () => {
    for (const { metadata, spec } of ofKind(objects, "Deployment", "StatefulSet", "PodDisruptionBudget"))
      expect(selectedBy(spec.selector)).toEqual([metadata.name]);
    for (const { metadata } of ofKind(objects, "Deployment")) named(objects, "PodDisruptionBudget", metadata.name);
    for (const { spec } of ofKind(objects, "Service"))
      expect(selectedBy({ matchLabels: spec.selector })).toHaveLength(1);
    for (const { spec } of ofKind(objects, "NetworkPolicy")) expect(selectedBy(spec.podSelector)).not.toEqual([]);
  });

  test("every address in the settings leads to its server, through the network policies", () => {
    for (const name of ["migrate", "api", ...AGENTS]) {
      const env = environmentOf(objects, main(name), secrets);
      const control = env.FRAMEFARM_CONTROL && `grpc://${env.FRAMEFARM_CONTROL}`;
      const s3 = env.AWS_ENDPOINT_URL ?? "s3://outside:443";
      for (const url of [env.DATABASE_URL, env.REDIS_URL, s3, control].filter(Boolean)) {
        const { hostname, port } = new URL(url);
        const inside = overlay === "trial" || url === control;
        const [server, target] = inside ? behind(hostname, port) : [undefined, Number(port)];
        expect(reaches(objects, pod(name), server ? pod(server) : {}, target), `${name} to ${hostname}`).toBe(true);
        if (url !== control) continue;
        expect([server, target]).toEqual(["api", settingsOf(main("api")).FRAMEFARM_CONTROL_PORT]);
        expect(named(objects, "Service", hostname).spec.clusterIP).toBe("None");
      }
      expect(reaches(objects, pod(name), { namespace: "kube-system" }, 53, "UDP")).toBe(true);
    }
  });

  test("agents reach neither the database nor REST, and other namespaces only what they need", () => {
    const database = overlay === "trial" ? pod("postgres") : {};
    for (const name of AGENTS) {
      expect(reaches(objects, pod(name), database, 5432)).toBe(false);
      expect(reaches(objects, pod(name), pod("api"), 7878)).toBe(false);
    }
    const open = (namespace) =>
      selectedBy({})
        .flatMap((name) => (main(name).ports ?? []).map((port) => [name, port]))
        .filter(([name, port]) => reaches(objects, { namespace }, pod(name), port.containerPort))
        .map(([name, port]) => `${name} ${port.name}`)
        .sort();
    expect(open("default")).toEqual([]);
    expect(open("keda")).toEqual(["api http"]);
    expect(open("monitoring")).toEqual(["api metrics", "stitcher metrics", "worker metrics"]);
    expect(open("ingress-nginx")).toEqual(overlay === "production" ? ["api http"] : []);
    for (const { spec } of ofKind(objects, "Ingress")) {
      const { name, port } = spec.rules[0].http.paths[0].backend.service;
      expect(behind(name, port.name)).toEqual(["api", 7878]);
      expect(spec.tls[0].hosts).toEqual([spec.rules[0].host]);
      expect(settingsOf(main("api")).FRAMEFARM_TRUSTED_PROXIES).toHaveLength(1);
    }
  });

  test.each(AGENTS)("KEDA owns the number of %ss, and asks the API's Service", (name) => {
    const { scaleTargetRef, minReplicaCount, triggers } = named(objects, "ScaledObject", name).spec;
    expect([scaleTargetRef.name, minReplicaCount, workload(name).spec.replicas]).toEqual([name, 0, undefined]);
    const [{ metadata }] = triggers;
    // The schema leaves these open. They are the parameters in the scaler's documentation.
    const parameters = [
      "url",
      "format",
      "valueLocation",
      "targetValue",
      "activationTargetValue",
      "unsafeSsl",
      "authMode",
    ];
    expect(parameters).toEqual(expect.arrayContaining(Object.keys(metadata)));
    const { hostname, port } = new URL(metadata.url);
    const [service, ...domain] = hostname.split(".");
    expect(domain).toEqual([named(objects, "Service", service).metadata.namespace, "svc"]);
    expect(behind(service, port)).toEqual(["api", settingsOf(main("api")).FRAMEFARM_PORT]);
  });
});
