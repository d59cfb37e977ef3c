import { type ApiSettings, SettingsError } from "@framefarm/contracts";
import ipaddr from "ipaddr.js";

const SHORTEST_TOKEN = 20;
const FEWEST_DIFFERENT_CHARACTERS = 8;

const isLoopback = (host: string): boolean =>
  host === "localhost" || (ipaddr.isValid(host) && ipaddr.process(host).range() === "loopback");

const isWeak = (token: string): boolean =>
  token.length < SHORTEST_TOKEN || new Set(token).size < FEWEST_DIFFERENT_CHARACTERS;

/** Refuses tokens that are unfit for where the API can be reached from. Gives warnings about the rest. */
export function checkExposure(settings: ApiSettings): string[] {
  const { FRAMEFARM_HOST: host } = settings;
  if (settings.FRAMEFARM_WORKER_TOKEN === settings.FRAMEFARM_TOKEN)
    throw new SettingsError("FRAMEFARM_WORKER_TOKEN must differ from FRAMEFARM_TOKEN, or every worker is an admin");
  const { FRAMEFARM_VIEWER_TOKEN: viewer } = settings;
  if (viewer && [settings.FRAMEFARM_TOKEN, settings.FRAMEFARM_WORKER_TOKEN].includes(viewer))
    throw new SettingsError("FRAMEFARM_VIEWER_TOKEN must differ from FRAMEFARM_TOKEN and FRAMEFARM_WORKER_TOKEN");
  const local = isLoopback(host);
  if (local && !settings.FRAMEFARM_TRUSTED_PROXIES) return [];
  for (const name of ["FRAMEFARM_TOKEN", "FRAMEFARM_WORKER_TOKEN", "FRAMEFARM_VIEWER_TOKEN"] as const) {
    const token = settings[name];
    if (token !== undefined && isWeak(token)) {
      throw new SettingsError(
        `${name} is too weak for an API that other machines can reach: it needs ${SHORTEST_TOKEN} characters, ` +
          `${FEWEST_DIFFERENT_CHARACTERS} of them different; \`openssl rand -hex 24\` makes one`,
      );
    }
  }
  const secured = settings.FRAMEFARM_TLS_CERT !== undefined;
  if (local || (secured && settings.FRAMEFARM_REST_TLS === "1")) return [];
  const [ports, advice] = secured
    ? ["REST", "keep the port behind a proxy that has TLS"]
    : ["REST and gRPC", "set FRAMEFARM_TLS_CERT and FRAMEFARM_TLS_KEY"];
  return [`${host} is not loopback, and there is no TLS for ${ports}: tokens cross the network as they are; ${advice}`];
}
