/** A job that has tasks to run in one lane. */
export interface Contender<Task> {
  readonly ownerId: string;
  readonly priority: number;
  /** The order of submission. */
  readonly serial: number;
  /** Its attempts that are queued or running. */
  readonly open: number;
  readonly chunksLeft: number;
  /** In the order in which they should start. */
  readonly tasks: readonly Task[];
  /** The queues whose agents may take them, the preferred first. */
  readonly queues: readonly string[];
}

export interface OwnerUse {
  readonly open: number;
  /** When an agent last took one of its tasks. */
  readonly servedAt: number;
}

export interface Placement<Task> {
  readonly task: Task;
  readonly queue: string;
}

/**
 * Gives each idle agent a task. A higher priority always wins. Among equals, owners get equal numbers of agents, and
 * take turns if there are too few; an owner's jobs split its agents equally, the one nearest its end first.
 *
 * `idle` counts the idle agents of each queue, and is counted down.
 */
export function shareOut<Task>(
  contenders: readonly Contender<Task>[],
  owners: ReadonlyMap<string, OwnerUse>,
  idle: Map<string, number>,
): Placement<Task>[] {
  const ownerOpen = new Map([...owners].map(([id, { open }]) => [id, open]));
  const standing = (job: Contender<Task>, given: number): number[] => [
    -job.priority,
    ownerOpen.get(job.ownerId) ?? 0,
    owners.get(job.ownerId)?.servedAt ?? 0,
    job.open + given,
    job.chunksLeft,
    job.serial,
  ];
  const placements: Placement<Task>[] = [];
  const entries = contenders.filter(({ tasks }) => tasks.length > 0).map((job) => ({ job, given: 0 }));
  for (;;) {
    let best: (Placement<Task> & { entry: (typeof entries)[number]; standing: number[] }) | undefined;
    for (const entry of entries) {
      const task = entry.job.tasks[entry.given];
      const queue = entry.job.queues.find((name) => (idle.get(name) ?? 0) > 0);
      if (task === undefined || queue === undefined) continue;
      const own = standing(entry.job, entry.given);
      if (!best || precedes(own, best.standing)) best = { task, queue, entry, standing: own };
    }
    if (!best) return placements;
    const { task, queue, entry } = best;
    placements.push({ task, queue });
    entry.given++;
    idle.set(queue, (idle.get(queue) ?? 0) - 1);
    ownerOpen.set(entry.job.ownerId, (ownerOpen.get(entry.job.ownerId) ?? 0) + 1);
  }
}

function precedes(a: readonly number[], b: readonly number[]): boolean {
  const i = a.findIndex((value, i) => value !== b[i]);
  return (a[i] ?? 0) < (b[i] ?? 0);
}
