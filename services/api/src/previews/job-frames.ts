import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { FRAME_WIDTHS, type Job, Plan, type PreviewView, storageKeys } from "@framefarm/contracts";
import { MissingObject, type Storage } from "@framefarm/storage";
import { LRUCache } from "lru-cache";
import { Allowance } from "../allowance.ts";
import { scriptMessage } from "../control/assignment.ts";
import type { Database } from "../database.ts";
import { Refusal } from "../refusal.ts";
import { Phrases, pluginPhrase } from "../scheduling/needs.ts";
import { useAssets } from "../store/assets.ts";
import type { Previewer } from "./previewer.ts";

const MOST_WAITING = 200;
/** A job keeps at most so many different frames. In a longer one, a frame stands for those that follow it. */
const MOST_FRAMES = 2000;

interface Wish {
  readonly signals: AbortSignal[];
  readonly image: Promise<Buffer>;
}

/** Small pictures of jobs' frames. Each is rendered once, and an owner's one after the other. */
export class JobFrames {
  private readonly waiting = new Allowance(MOST_WAITING, `a token may wait for ${MOST_WAITING} frames at once`);
  private readonly wishes = new Map<string, Wish>();
  /** By owner, the end of its last render. */
  private readonly turns = new Map<string, Promise<unknown>>();
  /** So that each load of a list does not run a broken script again. */
  private readonly refusals = new LRUCache<string, Refusal>({ max: 1000, ttl: 600_000 });

  constructor(
    private readonly db: Database,
    private readonly storage: Storage,
    private readonly previewer: Previewer,
  ) {}

  /** `job` is one that the caller may read. */
  async get(
    callerId: string,
    job: Job,
    n: number,
    wantedWidth: number,
    signal: AbortSignal,
  ): Promise<{ frame: number; image: Buffer }> {
    if (!job.video)
      throw new Refusal(409, `the job has no frames: ${job.audio ? "it is sound only" : "it has not been planned"}`);
    if (n >= job.video.frames) throw new Refusal(404, `the job has ${job.video.frames} frames, counted from 0`);
    const frame = n - (n % Math.ceil(job.video.frames / MOST_FRAMES));
    const maxWidth = FRAME_WIDTHS.find((width) => width >= wantedWidth) ?? Math.max(...FRAME_WIDTHS);
    const key = storageKeys.frame(job.id, frame, maxWidth);
    const stored = await this.stored(key);
    if (stored) return { frame, image: stored };
    const refusal = this.refusals.get(key);
    if (refusal) throw refusal;

    const leave = this.waiting.take(callerId);
    try {
      const wish = this.wishes.get(key) ?? this.wish(job.id, key, { type: "jpg", frame, maxWidth });
      wish.signals.push(signal);
      return { frame, image: await wish.image };
    } finally {
      leave();
    }
  }

  private wish(id: string, key: string, view: PreviewView): Wish {
    const signals: AbortSignal[] = [];
    const image = this.inTurn(id, async () => {
      if (signals.every(({ aborted }) => aborted)) throw signals[0]?.reason;
      // Another replica may have made it meanwhile.
      return (await this.stored(key)) ?? this.render(id, key, view);
    })
      .catch((error: unknown) => {
        if (error instanceof Refusal && error.statusCode === 422) this.refusals.set(key, error);
        throw error;
      })
      .finally(() => this.wishes.delete(key));
    this.wishes.set(key, { signals, image });
    return { signals, image };
  }

  private async inTurn(id: string, work: () => Promise<Buffer>): Promise<Buffer> {
    const { ownerId = "" } = (await this.db.job.findUnique({ where: { id }, select: { ownerId: true } })) ?? {};
    const turn = (this.turns.get(ownerId) ?? Promise.resolve()).then(work, work);
    this.turns.set(ownerId, turn);
    return turn.finally(() => this.turns.get(ownerId) === turn && this.turns.delete(ownerId));
  }

  private async render(id: string, key: string, view: PreviewView): Promise<Buffer> {
    const gone = new Refusal(404, `there is no job ${id}`);
    const job = await this.db.job.findUnique({ where: { id }, omit: { sideFiles: true } });
    if (!job) throw gone;
    if (job.plan === null) throw new Refusal(409, "the job has no frames: it is being planned again");
    const script = scriptMessage(job);
    const assets = script.assets.map(({ name, sha256 }) => [name, sha256] as const);
    await useAssets(this.db, job.ownerId, assets).catch((error: unknown) => {
      throw error instanceof Refusal ? new Refusal(410, "the job's assets have expired") : error;
    });
    const { history, findings, plugins } = Plan.parse(job.plan);
    const needs = [...Phrases.parse(job.needs), ...plugins.map(({ name }) => pluginPhrase(name))];
    const order = { script, viewJson: JSON.stringify(view), background: true, history, findings };
    const image = Buffer.from((await this.previewer.show(order, needs)).image);
    await this.storage.put(key, Readable.from(image));
    // The lock waits for a deletion that may have emptied the job's folder already.
    const rows = await this.db.$queryRaw<unknown[]>`SELECT 1 FROM "Job" WHERE "id" = ${id}::uuid FOR SHARE`;
    if (rows.length > 0) return image;
    await this.storage.deleteAll(storageKeys.job(id));
    throw gone;
  }

  private async stored(key: string): Promise<Buffer | undefined> {
    try {
      return await buffer(await this.storage.get(key));
    } catch (error) {
      if (error instanceof MissingObject) return undefined;
      throw error;
    }
  }
}
