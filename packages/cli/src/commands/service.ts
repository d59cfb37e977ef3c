import { createLogger, type Environment, type Service, SettingsError, unknownSettings } from "@framefarm/contracts";
import { aborted, haste, interruption, UsageError } from "../exit.ts";

export type ServiceName = "api" | "worker" | "stitcher";

const SERVICES: Record<ServiceName, () => Promise<{ start(environment: Environment): Promise<Service> }>> = {
  api: () => import("@framefarm/api"),
  worker: () => import("@framefarm/worker"),
  stitcher: () => import("@framefarm/stitcher"),
};

/** Runs one service until it is told to stop. A parent with an IPC channel is told when it is ready. */
export async function runService(name: ServiceName): Promise<void> {
  process.title = `framefarm ${name}`;
  // First, as a misspelt name may be why the start fails.
  for (const warning of unknownSettings(process.env)) createLogger(name, "warn").warn(warning);
  const { start } = await SERVICES[name]();
  const service = await start(process.env).catch((error: unknown) => {
    throw error instanceof SettingsError ? new UsageError(error.message) : error;
  });
  const [signal, hurry] = [interruption(), haste()];
  process.send?.("ready");
  await aborted(signal);
  await service.stop(hurry);
}
