import { randomUUID } from "node:crypto";
import { type Logger, rpc } from "@framefarm/contracts";
import pg from "pg";
import type { Database } from "../database.ts";
import { Routine } from "../routine.ts";

/** How soon a lost connection is replaced, and what it missed is collected. */
const ROUND_MILLISECONDS = 2000;

/** Carries previews between replicas of the API, through PostgreSQL: a row holds each, and NOTIFY tells of it. */
export class Relay {
  /** This replica's, for as long as it runs. Also the channel that it listens on. */
  readonly address: string = `previews_${randomUUID().replaceAll("-", "")}`;
  readonly routine: Routine;
  private listener: pg.Client | undefined;

  constructor(
    private readonly db: Database,
    private readonly url: string,
    private readonly receive: (letter: rpc.RelayedPreview) => void,
    log: Logger,
  ) {
    this.routine = new Routine("collect previews from other replicas", ROUND_MILLISECONDS, () => this.collect(), log);
  }

  async send(recipient: string, letter: Omit<rpc.RelayedPreview, "sender">): Promise<void> {
    const body = rpc.RelayedPreview.encode({ ...letter, sender: this.address }).finish();
    await this.db.$executeRaw`
      WITH sent AS (INSERT INTO "PreviewLetter" ("recipient", "body") VALUES (${recipient}, ${body}))
      SELECT pg_notify(${recipient}, '')`;
  }

  private async collect(): Promise<void> {
    this.listener ??= await this.listen();
    // On the listening connection, which shows whether that still works.
    const { rows } = await this.listener
      .query<{ body: Buffer }>(
        `WITH taken AS (DELETE FROM "PreviewLetter" WHERE "recipient" = $1 RETURNING *) SELECT "body" FROM taken ORDER BY "id"`,
        [this.address],
      )
      .catch((error: unknown) => {
        this.hangUp();
        throw error;
      });
    for (const { body } of rows) this.receive(rpc.RelayedPreview.decode(body));
  }

  private async listen(): Promise<pg.Client> {
    const client = new pg.Client({
      connectionString: this.url,
      connectionTimeoutMillis: 10_000,
      query_timeout: 30_000,
    });
    // The next query fails too, and is reported.
    client.on("error", () => {}).on("notification", () => this.routine.wake());
    await client.connect();
    await client.query(`LISTEN ${this.address}`).catch(async (error: unknown) => {
      await client.end();
      throw error;
    });
    return client;
  }

  private hangUp(): void {
    this.listener?.end().catch(() => {});
    this.listener = undefined;
  }

  async stop(): Promise<void> {
    await this.routine.stop();
    this.hangUp();
  }
}
