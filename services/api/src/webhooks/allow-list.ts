import type { WebhookRequest } from "@framefarm/contracts";
import { Refusal } from "../refusal.ts";

/** Some servers decode `..%2f`, or cut `..;x` short, before they resolve a path, and so would leave the prefix. */
const AMBIGUOUS = /[%;]/;

/** Where the operator lets webhooks go. */
export class AllowList {
  private readonly prefixes: readonly URL[];

  constructor(prefixes: readonly string[] = []) {
    this.prefixes = prefixes.map((prefix) => new URL(prefix));
  }

  /** Why nothing may be sent there, or undefined if it may. It repeats no part of the URL, which may hold secrets. */
  objection(url: URL): string | undefined {
    if (this.prefixes.length === 0) return "webhooks are off, as the operator has not set FRAMEFARM_WEBHOOK_URLS";
    if (this.prefixes.some((prefix) => covers(prefix, url))) return undefined;
    return "the URL is not among those that the operator allows in FRAMEFARM_WEBHOOK_URLS";
  }

  /** Gives the webhook with its URL in the form that was checked. */
  admit({ url, secret }: WebhookRequest): WebhookRequest {
    const parsed = new URL(url);
    const objection = this.objection(parsed);
    if (objection !== undefined) throw new Refusal(422, `webhook.url: ${objection}`);
    return { url: parsed.href, secret };
  }
}

function covers(prefix: URL, { protocol, host, pathname }: URL): boolean {
  if (protocol !== prefix.protocol || host !== prefix.host) return false;
  if (prefix.pathname === "/" || pathname === prefix.pathname) return true;
  const folder = prefix.pathname.replace(/\/?$/, "/");
  return pathname.startsWith(folder) && !AMBIGUOUS.test(pathname.slice(folder.length));
}
