import {
  ApiSettings,
  createLogger,
  type Environment,
  queueBackend,
  readSettings,
  type Service,
} from "@framefarm/contracts";
import { openStorage } from "@framefarm/storage";
import { Assets } from "./assets.ts";
import { serveControlPlane } from "./control/control-server.ts";
import { Roster } from "./control/roster.ts";
import { TaskLifecycle } from "./control/task-lifecycle.ts";
import { openDatabase } from "./database.ts";
import { createHttpServer } from "./http/server.ts";
import { Dispatcher } from "./jobs/dispatcher.ts";
import { JobCommands } from "./jobs/job-commands.ts";
import { JobReader } from "./jobs/job-reader.ts";
import { JobStore } from "./jobs/job-store.ts";
import { Tokens } from "./tokens.ts";

export async function start(environment: Environment): Promise<Service> {
  const settings = readSettings(ApiSettings, environment);
  const log = createLogger("api", settings.LOG_LEVEL);
  const storage = await openStorage(settings.STORAGE_URL, environment);
  await storage.check();
  const db = await openDatabase(settings.DATABASE_URL, log);
  const dispatcher = new Dispatcher(db, queueBackend(settings), log);
  await dispatcher.start();

  const tokens = new Tokens(db, { admin: settings.FRAMEFARM_TOKEN, worker: settings.FRAMEFARM_WORKER_TOKEN });
  const assets = new Assets(db, storage);
  const store = new JobStore(db, dispatcher, log);
  const reader = new JobReader(db);
  const commands = new JobCommands(db, store, reader, assets, storage);
  const lifecycle = new TaskLifecycle(store, storage, log);
  const roster = new Roster(db);
  const checks = {
    database: async () => db.$queryRaw`SELECT 1`,
    queue: () => dispatcher.check(),
    storage: () => storage.check(),
  };

  const host = settings.FRAMEFARM_HOST;
  const control = await serveControlPlane(host, settings.FRAMEFARM_CONTROL_PORT, { tokens, roster, lifecycle, log });
  const http = await createHttpServer({ tokens, assets, reader, commands, roster, storage, checks, log });
  await http.listen({ host, port: settings.FRAMEFARM_PORT });

  return {
    async stop() {
      control.close();
      await http.close();
      await dispatcher.close();
      await db.$disconnect();
      storage.close();
    },
  };
}
