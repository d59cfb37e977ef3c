import {
  ApiSettings,
  createLogger,
  type Environment,
  queueBackend,
  readCertificate,
  readSettings,
  type Service,
} from "@framefarm/contracts";
import { openMetricsPort } from "@framefarm/contracts/metrics-port";
import { openStorage } from "@framefarm/storage";
import { Claims } from "./control/claims.ts";
import { serveControlPlane } from "./control/control-server.ts";
import { Reports } from "./control/reports.ts";
import { Roster } from "./control/roster.ts";
import { openControlDatabase, openDatabase } from "./database.ts";
import { checkExposure } from "./exposure.ts";
import { EventFeed, FEED_MILLISECONDS } from "./feeds/event-feed.ts";
import { JobChanges } from "./feeds/job-changes.ts";
import { LoadGauge } from "./feeds/load.ts";
import { Gate } from "./gate.ts";
import { createHttpServer } from "./http/server.ts";
import { Admissions } from "./jobs/admissions.ts";
import { JobCommands } from "./jobs/job-commands.ts";
import { JobReader } from "./jobs/job-reader.ts";
import { JobStore } from "./jobs/job-store.ts";
import { Census } from "./metrics/census.ts";
import { addFarmGauges } from "./metrics/farm-gauges.ts";
import { ReplicaMetrics } from "./metrics/replica-metrics.ts";
import { Demand } from "./previews/demand.ts";
import { Drafts } from "./previews/drafts.ts";
import { Exchange } from "./previews/exchange.ts";
import { JobFrames } from "./previews/job-frames.ts";
import { Previewer } from "./previews/previewer.ts";
import { firstFailing } from "./readiness.ts";
import { Routine } from "./routine.ts";
import { Dispatcher } from "./scheduling/dispatcher.ts";
import { restAfterRound, Scheduler } from "./scheduling/scheduler.ts";
import { watchStarvation } from "./scheduling/starvation.ts";
import { Supervisor } from "./scheduling/supervisor.ts";
import { Sessions } from "./sessions.ts";
import { Assets } from "./store/assets.ts";
import { Expiry } from "./store/expiry.ts";
import { Tidier } from "./store/tidier.ts";
import { Uploads } from "./store/uploads.ts";
import { Tokens } from "./tokens.ts";
import { AllowList } from "./webhooks/allow-list.ts";
import { Courier } from "./webhooks/courier.ts";

export { migrate } from "./migrate.ts";

export async function start(environment: Environment): Promise<Service> {
  const settings = readSettings(ApiSettings, environment);
  const log = createLogger("api", settings.LOG_LEVEL);
  const certificate = readCertificate(settings);
  for (const warning of checkExposure(settings)) log.warn(warning);
  const metrics = new ReplicaMetrics();
  let hindrance = async (): Promise<string | undefined> => "starting";
  const metricsPort = await openMetricsPort(settings, metrics.registry, () => hindrance(), log);
  const storage = await openStorage(settings.STORAGE_URL, environment);
  await storage.check();
  const db = await openDatabase(settings.DATABASE_URL, log);
  const controlDb = openControlDatabase(settings.DATABASE_URL, log);
  const dispatcher = new Dispatcher(queueBackend(settings), log);
  await dispatcher.start();

  const scheduler = new Scheduler(controlDb, dispatcher);
  const scheduling = new Routine("schedule", 500, () => scheduler.schedule(), log, restAfterRound);
  const tidier = new Tidier(db, storage, log);
  const ended = (jobId: string): void => {
    courier.wake();
    void tidier.tidy(jobId);
  };
  const store = new JobStore(
    controlDb,
    { changed: () => scheduling.wake(), ended, counted: (tally) => metrics.count(tally) },
    log,
    settings,
  );
  const allowList = new AllowList(settings.FRAMEFARM_WEBHOOK_URLS);
  const courier = new Courier(db, store, allowList, log);
  const supervisor = new Supervisor(controlDb, store, log);
  const expiry = new Expiry(db, storage, tidier, settings, log);
  const exchange = new Exchange(db, settings.DATABASE_URL, log);
  const routines = [
    exchange,
    scheduling,
    courier,
    new Routine("supervise", 1000, () => supervisor.supervise(), log),
    new Routine("look for starving jobs", 1000, () => watchStarvation(controlDb, store, settings), log),
    new Routine("expire stored objects", settings.FRAMEFARM_EXPIRY_SECONDS * 1000, () => expiry.expire(), log),
  ];

  const tokens = new Tokens(db, {
    admin: settings.FRAMEFARM_TOKEN,
    worker: settings.FRAMEFARM_WORKER_TOKEN,
    viewer: settings.FRAMEFARM_VIEWER_TOKEN,
  });
  const gate = new Gate(tokens, settings.FRAMEFARM_MAX_AUTH_FAILURES);
  routines.push(new Routine("look for revoked tokens", 500, () => tokens.tellWatchers(), log));
  const admissions = new Admissions(settings);
  const assets = new Assets(db, storage);
  const uploads = new Uploads(db, storage, assets, settings, log);
  routines.push(new Routine("expire uploads", settings.FRAMEFARM_EXPIRY_SECONDS * 1000, () => uploads.expire(), log));
  const reader = new JobReader(db);
  const commands = new JobCommands(db, store, reader, storage, allowList, admissions);
  const claims = new Claims(store);
  const reports = new Reports(store, (attempt) => tidier.discard(attempt));
  const roster = new Roster(controlDb);
  const { lanes } = exchange;
  const demand = new Demand(db);
  const previewer = new Previewer(exchange, settings);
  const drafts = new Drafts({ db, storage, admissions, demand, lanes, previewer, limits: settings });
  const previews = { drafts, frames: new JobFrames(db, storage, previewer), lanes };
  const sessions = new Sessions(db, tokens);
  const changes = new JobChanges(db);
  const feed = new EventFeed(changes, roster, tokens);
  const load = new LoadGauge(db, () => demand.count());
  routines.push(
    new Routine("send events", FEED_MILLISECONDS, () => feed.round(), log),
    new Routine("sample the load", 5000, () => load.sample(), log),
    new Routine("forget old changes", 60_000, () => changes.forgetOld(), log),
    new Routine("forget expired sessions", 3_600_000, () => sessions.forgetExpired(), log),
  );
  addFarmGauges(metrics.registry, new Census(db), log);
  metrics.watchRoutines([...routines.filter((one) => one instanceof Routine), ...exchange.routines, courier.routine]);
  const checks = {
    database: async () => db.$queryRaw`SELECT 1`,
    queue: () => dispatcher.check(),
    storage: () => storage.check(),
  };

  const host = settings.FRAMEFARM_HOST;
  const control = await serveControlPlane(host, settings.FRAMEFARM_CONTROL_PORT, {
    certificate,
    gate,
    tokens,
    roster,
    claims,
    reports,
    exchange,
    log,
  });
  const http = await createHttpServer({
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
  });
  await http.listen({ host, port: settings.FRAMEFARM_PORT });
  for (const routine of routines) routine.wake();
  hindrance = () => firstFailing(checks, log);

  return {
    async stop() {
      hindrance = async () => "leaving";
      control.close();
      await http.close();
      await admissions.close();
      await uploads.stop();
      await Promise.all(routines.map((routine) => routine.stop()));
      await dispatcher.close();
      await controlDb.$disconnect();
      await db.$disconnect();
      storage.close();
      metricsPort.close();
    },
  };
}
