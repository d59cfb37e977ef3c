import { Load } from "@framefarm/contracts";
import { z } from "zod";
import { HISTORY_MINUTES, type LoadGauge } from "../feeds/load.ts";
import { type App, PROBLEMS, READERS } from "./access.ts";

export function loadRoutes(app: App, load: LoadGauge): void {
  app.get(
    "/load",
    {
      config: READERS,
      schema: {
        operationId: "getLoad",
        summary: "Count the farm's work and its agents",
        response: { 200: Load, ...PROBLEMS },
      },
    },
    () => load.now(),
  );
  app.get(
    "/load/history",
    {
      config: READERS,
      schema: {
        operationId: "getLoadHistory",
        summary: "List samples of the load, oldest first",
        querystring: z.strictObject({ minutes: z.coerce.number().int().min(1).max(HISTORY_MINUTES).default(60) }),
        response: { 200: z.array(Load), ...PROBLEMS },
      },
    },
    ({ query }) => load.history(query.minutes),
  );
}
