import { randomBytes } from "node:crypto";
import type { Database } from "./database.ts";
import { type Caller, hashOf, type Tokens } from "./tokens.ts";

export const SESSION_SECONDS = 12 * 3600;
/** Of one token. Beyond it, those that would expire first go. */
const MOST_SESSIONS = 1000;

const COOKIE_FORM = /^([\w-]{1,36})\.[\w-]{43}$/;

/**
 * Cookies that stand for a token where a browser cannot send a header. Each is the token's id and a random secret.
 * What is stored is a hash of the cookie and the token's hash, so it stops matching when the token goes or is changed.
 */
export class Sessions {
  constructor(
    private readonly db: Database,
    private readonly tokens: Tokens,
  ) {}

  /** Renews the cookie that the browser has, if it is this caller's, so that its other tabs go on working. */
  async open(caller: Caller, present: string | undefined): Promise<{ cookie: string; expiresAt: Date }> {
    const expiresAt = new Date(Date.now() + SESSION_SECONDS * 1000);
    const renewed = present !== undefined && (await this.identify(present))?.id === caller.id;
    if (!renewed) await this.close(present);
    const cookie = renewed ? present : `${caller.id}.${randomBytes(32).toString("base64url")}`;
    // If the token has just been revoked, the cookie is good for nothing.
    const hash = (await this.claimOf(cookie))?.hash;
    if (hash === undefined) return { cookie, expiresAt };
    await this.db.session.upsert({
      where: { hash },
      create: { hash, tokenId: caller.id, expiresAt },
      update: { expiresAt },
    });
    await this.db.$executeRaw`
      DELETE FROM "Session" WHERE "hash" IN (
        SELECT "hash" FROM "Session" WHERE "tokenId" = ${caller.id} ORDER BY "expiresAt" DESC OFFSET ${MOST_SESSIONS})`;
    return { cookie, expiresAt };
  }

  async identify(cookie: string): Promise<Caller | undefined> {
    const claim = await this.claimOf(cookie);
    const found =
      claim && (await this.db.session.count({ where: { hash: claim.hash, expiresAt: { gt: new Date() } } }));
    return found ? claim.caller : undefined;
  }

  async close(cookie: string | undefined): Promise<void> {
    const claim = await this.claimOf(cookie ?? "");
    if (claim) await this.db.session.deleteMany({ where: { hash: claim.hash } });
  }

  async forgetExpired(): Promise<void> {
    await this.db.session.deleteMany({ where: { expiresAt: { lt: new Date() } } });
  }

  /** Whom a cookie claims to stand for, and the row that would prove it. */
  private async claimOf(cookie: string): Promise<{ caller: Caller; hash: string } | undefined> {
    const id = COOKIE_FORM.exec(cookie)?.[1];
    const token = id === undefined ? undefined : await this.tokens.find(id);
    return token && { caller: token.caller, hash: hashOf(`${cookie} ${token.hash}`) };
  }
}
