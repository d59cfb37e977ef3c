import assert from "node:assert/strict";
import { named, secretValue } from "./manifests.ts";

/**
 * Does for a ScaledObject what KEDA and its HorizontalPodAutoscaler do, without their delays. The metrics-api scaler
 * sends GET to `url` with the token as a bearer, and takes the number at `valueLocation`. Above the activation value,
 * the replicas are that over the target, rounded up. See https://keda.sh/docs/2.16/scalers/metrics-api/.
 */
export function scalerOf(cluster, name) {
  const { scaleTargetRef, minReplicaCount, maxReplicaCount, triggers } = named(
    cluster.objects,
    "ScaledObject",
    name,
  ).spec;
  const [{ type, metricType, metadata, authenticationRef }] = triggers;
  assert.deepEqual([type, metricType, metadata.authMode], ["metrics-api", "AverageValue", "bearer"]);
  const { secretTargetRef } = named(cluster.objects, "TriggerAuthentication", authenticationRef.name).spec;
  const token = secretValue(
    cluster.secrets,
    secretTargetRef.find(({ parameter }) => parameter === "token"),
  );
  const { pathname, search } = new URL(metadata.url);
  const pods = [];

  async function wanted() {
    const response = await fetch(cluster.url + pathname + search, { headers: { authorization: `Bearer ${token}` } });
    assert.equal(response.status, 200);
    const value = metadata.valueLocation.split(".").reduce((within, key) => within[key], await response.json());
    assert.equal(typeof value, "number");
    if (value <= Number(metadata.activationTargetValue)) return minReplicaCount;
    return Math.min(maxReplicaCount, Math.ceil(value / Number(metadata.targetValue)));
  }

  /** Gives the number of pods, once the new ones are ready and those that got SIGTERM have ended well. */
  async function reconcile(options) {
    const count = await wanted();
    for (const { status, stderr } of await Promise.all(pods.splice(count).map((pod) => pod.stop("SIGTERM"))))
      assert.equal(status, 0, stderr);
    const added = Array.from({ length: count - pods.length }, () => cluster.startPod(scaleTargetRef.name, options));
    pods.push(...(await Promise.all(added)));
    return count;
  }

  return { token, pods, wanted, reconcile };
}
