import { parentPort } from "node:worker_threads";
import { type Inspected, inspect } from "../previews/inspection.ts";
import { Refusal } from "../refusal.ts";
import { type AdmittedJob, admit } from "./admission.ts";

export type Verdict =
  | { readonly admitted: AdmittedJob }
  | { readonly inspected: Inspected }
  | { readonly refused: Pick<Refusal, "statusCode" | "message" | "location"> };

/** The request has been validated already. */
function judge(json: string): Verdict {
  try {
    const { job, inspection } = JSON.parse(json);
    return job ? { admitted: admit(job) } : { inspected: inspect(inspection) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refused: { statusCode: error.statusCode, message: error.message, location: error.location } };
  }
}

parentPort?.on("message", (json: string) => parentPort?.postMessage(judge(json)));
parentPort?.postMessage("ready");
