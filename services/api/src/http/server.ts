import { randomUUID } from "node:crypto";
import swagger from "@fastify/swagger";
import type { ApiSettings, Certificate, Logger } from "@framefarm/contracts";
import type { Storage } from "@framefarm/storage";
import { type FastifyBaseLogger, fastify, LogController } from "fastify";
import {
  jsonSchemaTransform,
  serializerCompiler,
  validatorCompiler,
  type ZodTypeProvider,
} from "fastify-type-provider-zod";
import { z } from "zod";
import type { Roster } from "../control/roster.ts";
import type { EventFeed } from "../feeds/event-feed.ts";
import type { LoadGauge } from "../feeds/load.ts";
import type { Gate } from "../gate.ts";
import type { JobCommands } from "../jobs/job-commands.ts";
import type { JobReader } from "../jobs/job-reader.ts";
import type { ReplicaMetrics } from "../metrics/replica-metrics.ts";
import { type Checks, firstFailing } from "../readiness.ts";
import { Refusal } from "../refusal.ts";
import type { Sessions } from "../sessions.ts";
import type { Assets } from "../store/assets.ts";
import type { Uploads } from "../store/uploads.ts";
import type { Tokens } from "../tokens.ts";
import { type App, PROBLEMS, requireTokens, SESSION_COOKIE, takesCookie } from "./access.ts";
import { assetRoutes } from "./asset-routes.ts";
import { guardBodies } from "./bodies.ts";
import { BASE_POLICY, dashboardRoutes } from "./dashboard.ts";
import { farmRoutes } from "./farm-routes.ts";
import { jobRoutes } from "./job-routes.ts";
import { loadRoutes } from "./load-routes.ts";
import { metricsRoutes } from "./metrics-routes.ts";
import { type PreviewParts, previewRoutes } from "./preview-routes.ts";
import { sendProblem } from "./problems.ts";
import { sessionRoutes } from "./session-routes.ts";
import { streamRoutes } from "./stream-routes.ts";
import { uploadRoutes } from "./upload-routes.ts";

/** For routes that state no limit of their own. */
const LARGEST_PLAIN_BODY = 64 * 1024;

const Healthy = z.object({ status: z.string() });

export interface HttpParts {
  readonly settings: ApiSettings;
  readonly certificate: Certificate | undefined;
  readonly gate: Gate;
  readonly tokens: Tokens;
  readonly sessions: Sessions;
  readonly feed: EventFeed;
  readonly load: LoadGauge;
  readonly assets: Assets;
  readonly uploads: Uploads;
  readonly reader: JobReader;
  readonly commands: JobCommands;
  readonly roster: Roster;
  readonly previews: PreviewParts;
  readonly storage: Storage;
  readonly checks: Checks;
  readonly metrics: ReplicaMetrics;
  readonly log: Logger;
}

export async function createHttpServer({
  settings,
  certificate,
  gate,
  tokens,
  sessions,
  feed,
  load,
  assets,
  uploads,
  reader,
  commands,
  roster,
  previews,
  storage,
  checks,
  metrics,
  log,
}: HttpParts): Promise<App> {
  const loggerInstance: FastifyBaseLogger = log;
  const app = fastify({
    loggerInstance,
    https: certificate && settings.FRAMEFARM_REST_TLS === "1" ? certificate : null,
    trustProxy: settings.FRAMEFARM_TRUSTED_PROXIES ?? false,
    bodyLimit: LARGEST_PLAIN_BODY,
    // Clients poll, and the job's own log says what happened.
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
    forceCloseConnections: true,
    frameworkErrors: sendProblem,
  }).withTypeProvider<ZodTypeProvider>();
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(({ method, url }) => {
    throw new Refusal(404, `there is no route ${method} ${url.split("?")[0]}; /openapi.json lists them`);
  });
  app.addHook("onRequest", async (_request, reply) => {
    reply.header("x-content-type-options", "nosniff");
    reply.header("content-security-policy", BASE_POLICY);
  });
  app.addHook("onResponse", async ({ method, routeOptions }, { statusCode, elapsedTime }) =>
    metrics.answered(method, routeOptions.url, statusCode, elapsedTime / 1000),
  );
  guardBodies(app, settings.FRAMEFARM_BODY_SECONDS);

  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: { title: "Framefarm", version: "1" },
      components: {
        securitySchemes: {
          token: { type: "http", scheme: "bearer" },
          session: { type: "apiKey", in: "cookie", name: SESSION_COOKIE },
        },
      },
      security: [{ token: [] }],
    },
    transform: (input) => {
      const { schema, url } = jsonSchemaTransform(input);
      const either: Record<string, string[]>[] = [{ token: [] }, { session: [] }];
      return { url, schema: takesCookie(String(input.route.method), url) ? { ...schema, security: either } : schema };
    },
  });
  await app.register(dashboardRoutes);
  app.get("/openapi.json", { schema: { hide: true } }, () => app.swagger());
  app.get(
    "/healthz",
    {
      schema: {
        operationId: "checkAlive",
        summary: "Whether the process is alive",
        security: [],
        response: { 200: Healthy },
      },
    },
    () => ({ status: "ok" }),
  );
  const readiness = {
    operationId: "checkReady",
    summary: "Whether database, queue and storage answer",
    security: [],
    response: { 200: Healthy, 503: { ...PROBLEMS["4xx"], description: "One does not" } },
  };
  app.get("/readyz", { schema: readiness }, async () => {
    const hindrance = await firstFailing(checks, log);
    if (hindrance) throw new Refusal(503, hindrance);
    return { status: "ok" };
  });

  await app.register(async (guarded: App) => {
    requireTokens(guarded, gate, sessions, settings.FRAMEFARM_MAX_RATE);
    metricsRoutes(guarded, metrics);
  });
  await app.register(
    async (v1: App) => {
      requireTokens(v1, gate, sessions, settings.FRAMEFARM_MAX_RATE);
      sessionRoutes(v1, tokens, sessions);
      loadRoutes(v1, load);
      jobRoutes(v1, reader, commands, Math.ceil(settings.FRAMEFARM_MAX_BODY_MB * 2 ** 20));
      streamRoutes(v1, reader, storage, tokens, feed, settings.FRAMEFARM_MAX_STREAMS);
      farmRoutes(v1, roster, tokens);
      previewRoutes(v1, reader, previews, Math.ceil(settings.FRAMEFARM_MAX_BODY_MB * 2 ** 20));
      const largestUpload = Math.ceil(settings.FRAMEFARM_MAX_UPLOAD_GB * 2 ** 30);
      await v1.register(async (whole: App) => assetRoutes(whole, assets, largestUpload));
      await uploadRoutes(v1, uploads);
    },
    { prefix: "/v1" },
  );
  return app;
}
