import { once } from "node:events";
import { createServer } from "node:http";
import { collectDefaultMetrics, type Registry } from "prom-client";
import type { Logger } from "./service.ts";
import { SettingsError } from "./settings.ts";

interface Address {
  readonly FRAMEFARM_HOST: string;
  readonly FRAMEFARM_METRICS_PORT?: number;
}

export interface MetricsPort {
  close(): void;
}

type Answer = readonly [status: number, body: string, type?: string];

/**
 * Serves /healthz, /readyz and /metrics without a token, if a port is set. `hindrance` says why the service is not
 * ready, or nothing if it is.
 */
export async function openMetricsPort(
  { FRAMEFARM_HOST: host, FRAMEFARM_METRICS_PORT: port }: Address,
  registry: Registry,
  hindrance: () => string | undefined | Promise<string | undefined>,
  log: Pick<Logger, "warn">,
): Promise<MetricsPort> {
  if (port === undefined) return { close() {} };
  const answer = async (method?: string, path?: string): Promise<Answer> => {
    if (method !== "GET" && method !== "HEAD") return [405, "only GET and HEAD are served\n"];
    if (path === "/healthz") return [200, "ok\n"];
    if (path === "/metrics") return [200, await registry.metrics(), registry.contentType];
    if (path !== "/readyz") return [404, "this port serves /healthz, /readyz and /metrics\n"];
    const reason = await hindrance();
    return reason === undefined ? [200, "ok\n"] : [503, `${reason}\n`];
  };
  const server = createServer(async ({ method, url }, response) => {
    const [status, body, type = "text/plain; charset=utf-8"] = await answer(method, url?.split("?")[0]).catch(
      (err: unknown): Answer => {
        log.warn({ err }, "cannot answer on the metrics port");
        return [500, "the log says what went wrong\n"];
      },
    );
    response.writeHead(status, { "content-type": type, allow: "GET, HEAD" }).end(body);
  });
  await once(server.listen(port, host), "listening").catch((error: Error) => {
    throw new SettingsError(`FRAMEFARM_METRICS_PORT cannot be opened: ${error.message}`);
  });
  server.on("error", (err) => log.warn({ err }, "the metrics port failed"));
  // Only with a port, as the watch on the event loop wakes the process.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  // A service whose start fails must be able to end.
  server.unref().on("connection", (socket) => socket.unref());
  return { close: () => server.close().closeAllConnections() };
}
