import { createHash, randomBytes, randomUUID } from "node:crypto";
import type { Role, Token } from "@framefarm/contracts";
import type { Database } from "./database.ts";
import { Refusal } from "./refusal.ts";

/** Who is calling. */
export interface Caller {
  readonly id: string;
  readonly role: Role;
}

/** Secrets are long and random, so a fast hash protects them as well as a slow one. */
export const hashOf = (secret: string): string => createHash("sha256").update(secret).digest("hex");

export class Tokens {
  private readonly configured = new Map<string, Caller>();
  private readonly watchers = new Set<{ readonly id: string; readonly revoked: () => void }>();

  /** The tokens from the settings are not stored, so changing a setting revokes the old one. */
  constructor(
    private readonly db: Database,
    secrets: { readonly admin: string; readonly worker: string | undefined; readonly viewer: string | undefined },
  ) {
    if (secrets.viewer) this.configured.set(hashOf(secrets.viewer), { id: "viewer", role: "viewer" });
    if (secrets.worker) this.configured.set(hashOf(secrets.worker), { id: "worker", role: "worker" });
    this.configured.set(hashOf(secrets.admin), { id: "admin", role: "admin" });
  }

  /** From the value of an Authorization header. */
  async identify(authorization: string | undefined): Promise<Caller | undefined> {
    const secret = /^Bearer +(\S+)$/i.exec(authorization ?? "")?.[1];
    if (!secret) return undefined;
    const hash = hashOf(secret);
    return this.configured.get(hash) ?? (await this.db.token.findUnique({ where: { hash } })) ?? undefined;
  }

  async find(id: string): Promise<{ caller: Caller; name: string; hash: string } | undefined> {
    for (const [hash, caller] of this.configured) if (caller.id === id) return { caller, name: id, hash };
    const row = await this.db.token.findUnique({ where: { id } });
    return row ? { caller: row, name: row.name, hash: row.hash } : undefined;
  }

  async create(name: string, role: Role): Promise<Token & { token: string }> {
    const token = `ff_${randomBytes(32).toString("base64url")}`;
    const { id, createdAt } = await this.db.token.create({
      data: { id: randomUUID(), name, role, hash: hashOf(token) },
    });
    return { id, name, role, createdAt: createdAt.toISOString(), token };
  }

  async list(): Promise<Token[]> {
    const rows = await this.db.token.findMany({ orderBy: { createdAt: "asc" } });
    return rows.map(({ id, name, role, createdAt }) => ({ id, name, role, createdAt: createdAt.toISOString() }));
  }

  async revoke(id: string): Promise<void> {
    const { count } = await this.db.token.deleteMany({ where: { id } });
    if (count === 0) throw new Refusal(404, `there is no token ${id}`);
  }

  /** For streams, which outlast the check at their start. Returns what ends the watch. */
  watch(caller: Caller, revoked: () => void): () => void {
    const watcher = { id: caller.id, revoked };
    if (![...this.configured.values()].includes(caller)) this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  /** Asks the database, as another replica may have revoked a token. */
  async tellWatchers(): Promise<void> {
    const watchers = [...this.watchers];
    if (watchers.length === 0) return;
    const watched = [...new Set(watchers.map(({ id }) => id))];
    const rows = await this.db.token.findMany({ where: { id: { in: watched } }, select: { id: true } });
    const valid = new Set(rows.map(({ id }) => id));
    for (const watcher of watchers) if (!valid.has(watcher.id) && this.watchers.delete(watcher)) watcher.revoked();
  }
}
