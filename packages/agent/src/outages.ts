import { isOutage, outlast, type Storage } from "@framefarm/storage";
import type { Runner } from "./agent.ts";
import { TaskFailure } from "./task.ts";

/**
 * Scripts read the assets of folder storage in place, so its absence looks like their own error. Such a failure does
 * not end the job: it is reported as passing, once storage is back.
 */
export function excusingOutages(run: Runner, storage: Storage): Runner {
  return async (task) => {
    try {
      return await run(task);
    } catch (error) {
      const { permanent, message } = TaskFailure.describe(error);
      if (!permanent || !(await storage.check().then(() => false, isOutage))) throw error;
      task.onActivity(storage.patience?.seconds);
      await outlast(storage, () => storage.check(), task.signal);
      throw new Error(`while storage was away: ${message}`, { cause: error });
    }
  };
}
