import { homedir } from "node:os";
import { join } from "node:path";

function xdg(variable: string, fallback: string, ...rest: string[]): string {
  return join(process.env[variable] || join(homedir(), fallback), "framefarm", ...rest);
}

export const indexFolder = (): string => xdg("XDG_CACHE_HOME", ".cache", "indexes");
export const defaultDataFolder = (): string => xdg("XDG_DATA_HOME", ".local/share");
/** Where `up` leaves its address and token for `submit`. */
export const localFarmFile = (): string => xdg("XDG_STATE_HOME", ".local/state", "local-farm.json");
