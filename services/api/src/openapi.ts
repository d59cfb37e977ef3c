import { ApiSettings, createLogger, readSettings } from "@framefarm/contracts";
import { createHttpServer, type HttpParts } from "./http/server.ts";

/** What /openapi.json serves, made without a database, a queue or storage. */
export async function openApiDocument(): Promise<object> {
  const settings = readSettings(ApiSettings, {
    DATABASE_URL: "postgresql://unused",
    STORAGE_URL: "/unused",
    FRAMEFARM_TOKEN: "nothing-listens-for-this-token",
  });
  // Routes turn to their other parts only when they are called, and this server never listens.
  const absent: HttpParts = Object.create(null);
  const app = await createHttpServer({ ...absent, settings, log: createLogger("api", "error") });
  await app.ready();
  const document = app.swagger();
  await app.close();
  return document;
}
