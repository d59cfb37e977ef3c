import type { JobRequest } from "@framefarm/contracts/jobs";
import type { CheckRequest } from "@framefarm/contracts/previews";
import { PRESETS } from "./presets.ts";

/** A request in the making: its script and name may be empty. A webhook cannot be kept, as its secret is not given out. */
export type Draft = Omit<JobRequest, "webhook">;

export const EMPTY_DRAFT: Draft = { script: "", output: PRESETS.Web.output };

const keyFor = (owner: string): string => `framefarm-draft-${owner}`;

export function loadDraft(owner: string): Draft {
  try {
    const draft: Draft | null = JSON.parse(localStorage.getItem(keyFor(owner)) ?? "null");
    return typeof draft?.script === "string" ? draft : EMPTY_DRAFT;
  } catch {
    return EMPTY_DRAFT;
  }
}

/** False if the browser has no room for it. */
export function saveDraft(owner: string, draft: Draft): boolean {
  try {
    localStorage.setItem(keyFor(owner), JSON.stringify(draft));
    return true;
  } catch {
    return false;
  }
}

/** What decides the script's pictures. */
export function checkRequestOf(draft: Draft): CheckRequest {
  const { script, scriptPath, assets, variables, includes, pathMap, encoding, utcOffsetMinutes, tags, plugins } = draft;
  return { script, scriptPath, assets, variables, includes, pathMap, encoding, utcOffsetMinutes, tags, plugins };
}

/** Settings of a cloned job that the page has no field for. */
export function carriedSettings(draft: Draft): [name: string, value: unknown][] {
  const { script, name, assets, output, priority, scriptPath, chunkFrames, ...others } = draft;
  const { encoderOptions, zones } = output ?? {};
  return Object.entries({ ...others, encoderOptions, zones }).filter(([, value]) => {
    return value !== undefined && (typeof value !== "object" || Object.keys(value).length > 0);
  });
}

export function withoutSetting(draft: Draft, name: string): Draft {
  const inOutput = name === "encoderOptions" || name === "zones";
  return inOutput ? { ...draft, output: { ...draft.output, [name]: undefined } } : { ...draft, [name]: undefined };
}
