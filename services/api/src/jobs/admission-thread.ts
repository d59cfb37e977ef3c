import { parentPort } from "node:worker_threads";
import { Refusal } from "../refusal.ts";
import { type AdmittedJob, admit } from "./admission.ts";

export type Verdict =
  { readonly admitted: AdmittedJob } | { readonly refused: Pick<Refusal, "statusCode" | "message" | "location"> };

/** The request has been validated already. */
function judge(json: string): Verdict {
  try {
    return { admitted: admit(JSON.parse(json)) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refused: { statusCode: error.statusCode, message: error.message, location: error.location } };
  }
}

parentPort?.on("message", (json: string) => parentPort?.postMessage(judge(json)));
parentPort?.postMessage("ready");
