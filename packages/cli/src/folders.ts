import { homedir } from "node:os";
import { join, resolve } from "node:path";

function xdg(variable: string, fallback: string, ...rest: string[]): string {
  return join(process.env[variable] || join(homedir(), fallback), "framefarm", ...rest);
}

export const indexFolder = (): string => xdg("XDG_CACHE_HOME", ".cache", "indexes");
export const defaultDataFolder = (): string => xdg("XDG_DATA_HOME", ".local/share");
/** Holds files that filters need, such as NNEDI3's weights. */
export const filterDataFolder = (): string | undefined =>
  process.env.FRAMEFARM_DATA_DIR ? resolve(process.env.FRAMEFARM_DATA_DIR) : undefined;
/** Where `up` leaves its address and token for `submit`. */
export const localFarmFile = (): string => xdg("XDG_STATE_HOME", ".local/state", "local-farm.json");
