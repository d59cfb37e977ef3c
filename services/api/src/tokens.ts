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
const hashOf = (secret: string): string => createHash("sha256").update(secret).digest("hex");

export class Tokens {
  private readonly configured = new Map<string, Caller>();

  /** The tokens from the settings are not stored, so changing a setting revokes the old one. */
  constructor(
    private readonly db: Database,
    secrets: { readonly admin: string; readonly worker: string | undefined },
  ) {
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
}
