import * as api from "@framefarm/api";
import { SettingsError } from "@framefarm/contracts";
import { UsageError } from "../exit.ts";

export async function migrate(options: { wait?: number; createBucket?: boolean }): Promise<void> {
  const { wait: waitSeconds = 0, createBucket = false } = options;
  await api.migrate(process.env, { waitSeconds, createBucket }).catch((error: unknown) => {
    throw error instanceof SettingsError ? new UsageError(error.message) : error;
  });
}
