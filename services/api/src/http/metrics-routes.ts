import { z } from "zod";
import type { ReplicaMetrics } from "../metrics/replica-metrics.ts";
import { type App, PROBLEMS } from "./access.ts";

export function metricsRoutes(app: App, metrics: ReplicaMetrics): void {
  app.get(
    "/metrics",
    {
      // Not submitters, who see only their own jobs.
      config: { roles: ["admin", "viewer"] },
      schema: {
        operationId: "getMetrics",
        summary: "Metrics of the farm and of this replica",
        response: {
          200: { description: "In Prometheus's text format", content: { "text/plain": { schema: z.unknown() } } },
          ...PROBLEMS,
        },
      },
    },
    async (_request, reply) => reply.type(metrics.registry.contentType).send(await metrics.registry.metrics()),
  );
}
