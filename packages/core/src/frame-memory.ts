import { type CallSite, switchSite } from "./call-site.ts";
import type { Frame } from "./frame.ts";

/** Enough for the render loop's look-ahead and a wide temporal window. */
const REMEMBERED_FRAMES = 48;

/** How many assignments there have been; it orders them against the planning of frames. */
let assignments = 0;
/** What the frames that are being planned have relied on so far, outermost first. */
const reliedOn: Assignment[] = [];
let depth = 0;

/** A value that one run-time filter has given to a variable, for others to read. */
export class Assignment {
  readonly order: number = ++assignments;
  /** Until the variable is assigned again. */
  current = true;

  /** The frames that are being planned hold only for as long as this does. */
  relyOn(): void {
    if (depth > 0) reliedOn.push(this);
  }
}

const NONE: readonly Assignment[] = [];

/**
 * A track's latest frames. Asking again gives the same object, which is how filters come to share pixels, and how a
 * run-time script comes to run once for a frame.
 *
 * A frame that was made with a variable set further down the graph is forgotten when that changes. Otherwise it would
 * depend on who asked for it first, which differs between a chunk and a linear render.
 */
export class FrameMemory {
  private readonly known = new Map<number, { readonly frame: Frame; readonly needs: readonly Assignment[] }>();

  /** `site` is current while a frame is planned. */
  constructor(private readonly site?: CallSite) {}

  recall(n: number, plan: (n: number) => Frame): Frame {
    let entry = this.known.get(n);
    if (!entry?.needs.every(({ current }) => current)) {
      const [mark, before] = [reliedOn.length, assignments];
      const outer = switchSite(this.site);
      depth++;
      try {
        const frame = plan(n);
        const needs =
          reliedOn.length === mark ? NONE : [...new Set(reliedOn.slice(mark))].filter(({ order }) => order <= before);
        entry = { frame, needs };
      } finally {
        depth--;
        switchSite(outer);
        if (reliedOn.length > mark) reliedOn.length = mark;
      }
      if (this.known.size >= REMEMBERED_FRAMES) this.known.delete(this.known.keys().next().value ?? n);
      this.known.set(n, entry);
    }
    for (const assignment of entry.needs) assignment.relyOn();
    return entry.frame;
  }
}
