import { closest, distance } from "fastest-levenshtein";
import { AgentSettings, ApiSettings, type Environment } from "./settings.ts";

/** Services often share one environment with each other and with the command line. */
const KNOWN = [
  ...Object.keys({ ...ApiSettings.shape, ...AgentSettings.shape }),
  "FRAMEFARM_URL",
  "FRAMEFARM_ADDON",
  "FRAMEFARM_WEBHOOK_SECRET",
];
const MOST_EDITS = 4;

/** A warning for each variable that looks like a setting and is none. */
export function unknownSettings(environment: Environment): string[] {
  const unknown = Object.keys(environment).filter((name) => /^FRAMEFARM_/i.test(name) && !KNOWN.includes(name));
  return unknown.map((name) => {
    const nearest = closest(name.toUpperCase(), KNOWN);
    const hint = distance(name.toUpperCase(), nearest) <= MOST_EDITS ? `; did you mean ${nearest}?` : "";
    return `${name} is no setting, and is ignored${hint}`;
  });
}
