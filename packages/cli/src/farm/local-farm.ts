import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { localFarmFile } from "../folders.ts";

export interface FarmAddress {
  readonly url: string;
  readonly token: string;
}

export class NoFarm extends Error {}

function announced(): FarmAddress | undefined {
  try {
    const { url, token } = JSON.parse(readFileSync(localFarmFile(), "utf8"));
    return typeof url === "string" && typeof token === "string" ? { url, token } : undefined;
  } catch {
    return undefined;
  }
}

/** Lets this user's `submit` find the farm. Returns what undoes that. */
export function announceLocalFarm(address: FarmAddress): () => void {
  mkdirSync(dirname(localFarmFile()), { recursive: true });
  writeFileSync(localFarmFile(), JSON.stringify(address), { mode: 0o600 });
  return () => {
    if (announced()?.url === address.url) rmSync(localFarmFile(), { force: true });
  };
}

export function findFarm({ FRAMEFARM_URL, FRAMEFARM_TOKEN }: NodeJS.ProcessEnv): FarmAddress {
  const local = announced();
  const url = FRAMEFARM_URL?.replace(/\/+$/, "") || local?.url;
  if (!url)
    throw new NoFarm("there is no farm: start one with `framefarm up`, or set FRAMEFARM_URL and FRAMEFARM_TOKEN");
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Error(`FRAMEFARM_URL must start with http:// or https:// (got "${url}")`);
  // The local farm's token goes to no other address.
  const token = FRAMEFARM_TOKEN || (url === local?.url ? local.token : undefined);
  if (!token) throw new Error(`set FRAMEFARM_TOKEN to a token for ${url}`);
  return { url, token };
}
