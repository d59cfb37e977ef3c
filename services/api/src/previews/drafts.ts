import { buffer } from "node:stream/consumers";
import {
  type CheckRequest,
  type CheckResult,
  ClipDescription,
  type LimitSettings,
  type PreviewRequest,
  type PreviewView,
  type rpc,
  ScriptOptions,
  storageKeys,
} from "@framefarm/contracts";
import { isKnownEncoding } from "@framefarm/core";
import { MissingObject, type Storage } from "@framefarm/storage";
import { LRUCache } from "lru-cache";
import { Allowance } from "../allowance.ts";
import { ownerScopeOf } from "../control/assignment.ts";
import type { Database } from "../database.ts";
import { scriptPathOf } from "../jobs/admission.ts";
import type { Admissions } from "../jobs/admissions.ts";
import { requireSize } from "../jobs/job-limits.ts";
import { Refusal, Unavailable } from "../refusal.ts";
import { requestedNeeds } from "../scheduling/needs.ts";
import { useAssets } from "../store/assets.ts";
import type { Demand } from "./demand.ts";
import type { Lanes } from "./lanes.ts";
import type { Previewer } from "./previewer.ts";

const MOST_AT_ONCE = 8;
/** Of the scripts among the assets, a check reads so much. The rest is left to the worker. */
const IMPORTS = { files: 200, bytes: 4 * 2 ** 20 };

export interface DraftParts {
  readonly db: Database;
  readonly storage: Storage;
  readonly admissions: Admissions;
  readonly demand: Demand;
  readonly lanes: Lanes;
  readonly previewer: Previewer;
  readonly limits: LimitSettings;
}

/** Checks and previews of scripts that are not jobs yet. */
export class Drafts {
  private readonly open = new Allowance(
    MOST_AT_ONCE,
    `a token may wait for ${MOST_AT_ONCE} previews and checks at once`,
  );
  private readonly texts = new LRUCache<string, string>({
    maxSize: 8 * IMPORTS.bytes,
    sizeCalculation: (text) => text.length + 100,
  });

  constructor(private readonly parts: DraftParts) {}

  preview(ownerId: string, request: PreviewRequest, signal: AbortSignal): Promise<rpc.PreviewResult> {
    const { frame, maxWidth, until, encoding } = request;
    if (encoding !== undefined && !isKnownEncoding(encoding))
      throw new Refusal(422, `the encoding "${encoding}" is unknown`);
    return this.admitted(ownerId, request, () =>
      this.show(ownerId, request, { type: "png", frame, maxWidth, until }, signal),
    );
  }

  check(ownerId: string, request: CheckRequest, signal: AbortSignal): Promise<CheckResult> {
    const { admissions, lanes } = this.parts;
    return this.admitted(ownerId, request, async () => {
      const [texts, filters] = await Promise.all([this.importable(ownerId, request), lanes.filters()]);
      const pluginNames = filters.flatMap(({ name, aliases }) => [name, ...aliases]);
      const inspected = await admissions.inspect(ownerId, { ...request, texts, pluginNames });
      const found = { ...inspected, clip: null, unevaluated: null };
      if (found.errors.length > 0) return found;
      try {
        const { clipJson, notes } = await this.show(ownerId, request, { frame: 0 }, signal);
        const warnings = [...found.warnings, ...notes.map((message) => ({ message, location: null }))];
        return { ...found, warnings, clip: ClipDescription.parse(JSON.parse(clipJson)) };
      } catch (error) {
        if (error instanceof Unavailable) return { ...found, unevaluated: error.message };
        if (!(error instanceof Refusal && error.statusCode === 422)) throw error;
        const { message, location = null } = error;
        const warnings = found.warnings.filter(
          (warning) => JSON.stringify(warning.location) !== JSON.stringify(location),
        );
        return { ...found, warnings, errors: [{ message, location }] };
      }
    });
  }

  private async admitted<Result>(ownerId: string, request: CheckRequest, work: () => Promise<Result>): Promise<Result> {
    requireSize(request, this.parts.limits);
    const leave = this.open.take(ownerId);
    try {
      const assets = Object.entries(request.assets ?? {});
      await Promise.all([
        this.parts.demand.note(ownerId),
        assets.length > 0 && useAssets(this.parts.db, ownerId, assets),
      ]);
      return await work();
    } finally {
      leave();
    }
  }

  private show(
    ownerId: string,
    request: CheckRequest,
    view: PreviewView,
    signal: AbortSignal,
  ): Promise<rpc.PreviewResult> {
    const script = {
      text: request.script,
      path: scriptPathOf(request),
      assets: Object.entries(request.assets ?? {}).map(([name, sha256]) => ({ name, sha256 })),
      optionsJson: JSON.stringify(ScriptOptions.parse(request)),
      submittedAt: new Date().toISOString(),
      ownerScope: ownerScopeOf(ownerId),
    };
    const order = { script, viewJson: JSON.stringify(view), background: false };
    return this.parts.previewer.show(order, requestedNeeds(request), signal);
  }

  private async importable(ownerId: string, { assets = {} }: CheckRequest): Promise<Record<string, string>> {
    const scripts = Object.entries(assets).flatMap(([name, sha256]) => (/\.avsi?$/i.test(name) ? sha256 : []));
    if (scripts.length === 0) return {};
    const where = { ownerId, sha256: { in: scripts.slice(0, IMPORTS.files) } };
    const texts: Record<string, string> = {};
    let total = 0;
    for (const { sha256, bytes } of await this.parts.db.asset.findMany({ where, orderBy: { bytes: "asc" } })) {
      total += Number(bytes);
      if (total > IMPORTS.bytes) break;
      try {
        const { storage } = this.parts;
        const text =
          this.texts.get(sha256) ?? (await buffer(await storage.get(storageKeys.asset(sha256)))).toString("base64");
        this.texts.set(sha256, text);
        texts[sha256] = text;
      } catch (error) {
        if (!(error instanceof MissingObject)) throw error;
      }
    }
    return texts;
  }
}
