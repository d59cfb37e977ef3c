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

interface Entry {
  readonly n: number;
  readonly frame: Frame;
  readonly needs: readonly Assignment[];
}

/**
 * A track's latest frames. Asking again gives the same object, which is how filters come to share pixels, and how a
 * run-time script comes to run once for a frame.
 *
 * A frame that was made with a variable set further down the graph is forgotten when that changes. Otherwise it would
 * depend on who asked for it first, which differs between a chunk and a linear render.
 */
export class FrameMemory {
  /** A ring, which is quicker than a map: a frame is mostly new and beyond all others, or one of the latest. */
  private readonly known: Entry[] = [];
  private added = 0;
  private highest = Number.NEGATIVE_INFINITY;

  /** `site` is current while a frame is planned. */
  constructor(private readonly site?: CallSite) {}

  recall(n: number, plan: (n: number) => Frame): Frame {
    let entry = this.known[this.placeOf(n)];
    if (!entry?.needs.every(({ current }) => current)) {
      const [mark, before] = [reliedOn.length, assignments];
      const outer = switchSite(this.site);
      depth++;
      try {
        const frame = plan(n);
        const needs =
          reliedOn.length === mark ? NONE : [...new Set(reliedOn.slice(mark))].filter(({ order }) => order <= before);
        entry = { n, frame, needs };
      } finally {
        depth--;
        switchSite(outer);
        if (reliedOn.length > mark) reliedOn.length = mark;
      }
      const place = this.placeOf(n);
      this.known[place < REMEMBERED_FRAMES ? place : this.added++ % REMEMBERED_FRAMES] = entry;
      if (n > this.highest) this.highest = n;
    }
    for (const assignment of entry.needs) assignment.relyOn();
    return entry.frame;
  }

  /** Beyond the ring if the frame is not in it. */
  private placeOf(n: number): number {
    for (let back = 1; n <= this.highest && back <= this.known.length; back++) {
      const place = (this.added - back) % REMEMBERED_FRAMES;
      if (this.known[place]?.n === n) return place;
    }
    return REMEMBERED_FRAMES;
  }
}
