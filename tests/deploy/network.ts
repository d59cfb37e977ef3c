import { ofKind } from "./manifests.ts";

export function selects({ matchLabels = {}, matchExpressions = [] }, labels) {
  const holds = ({ key, operator, values }) => {
    if (operator !== "In") throw new Error(`the operator ${operator} is not modelled`);
    return values.includes(labels[key]);
  };
  return Object.entries(matchLabels).every(([key, value]) => labels[key] === value) && matchExpressions.every(holds);
}

/**
 * Whether the network policies let `from` connect to `to`. Each is `{ namespace, labels }`; a server outside the cluster
 * has no namespace. A pod that no policy of a direction selects is open in it, and otherwise any one rule suffices.
 */
export function reaches(objects, from, to, port, protocol = "TCP") {
  const allows = (pod, other, type, peers) => {
    const policies = ofKind(objects, "NetworkPolicy").filter(
      ({ metadata, spec }) =>
        metadata.namespace === pod.namespace &&
        spec.policyTypes.includes(type) &&
        selects(spec.podSelector, pod.labels),
    );
    const isOther = ({ namespaceSelector, podSelector = {} }) =>
      (namespaceSelector
        ? selects(namespaceSelector, { "kubernetes.io/metadata.name": other.namespace })
        : other.namespace === pod.namespace) && selects(podSelector, other.labels ?? {});
    const isPort = (one) => one.port === port && (one.protocol ?? "TCP") === protocol;
    const fits = (rule) => (rule[peers]?.some(isOther) ?? true) && (rule.ports?.some(isPort) ?? true);
    return policies.length === 0 || policies.some(({ spec }) => spec[type.toLowerCase()]?.some(fits));
  };
  return allows(from, to, "Egress", "to") && allows(to, from, "Ingress", "from");
}
