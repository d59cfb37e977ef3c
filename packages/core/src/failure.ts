import { Fault, isStackOverflow, type Location, ScriptError } from "@framefarm/script";
import { OutputError } from "./output/output-format.ts";

export interface Failure {
  readonly message: string;
  /** The script or the request is at fault, so trying again cannot help. */
  readonly permanent: boolean;
  readonly location?: Location;
}

/** What to tell the user about an error from evaluating or rendering a script. */
export function describeFailure(error: unknown): Failure {
  if (error instanceof ScriptError) return { message: error.report(), permanent: true, location: error.location };
  if (isStackOverflow(error)) {
    return { message: "the script chains too many filters", permanent: true };
  }
  const message = error instanceof Error ? error.message : String(error);
  return { message, permanent: error instanceof Fault || error instanceof OutputError };
}
