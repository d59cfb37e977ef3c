import { type Environment, type Service, SettingsError } from "@framefarm/contracts";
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
  const { start } = await SERVICES[name]();
  const service = await start(process.env).catch((error: unknown) => {
    throw error instanceof SettingsError ? new UsageError(error.message) : error;
  });
  const [signal, hurry] = [interruption(), haste()];
  process.send?.("ready");
  await aborted(signal);
  await service.stop(hurry);
}
