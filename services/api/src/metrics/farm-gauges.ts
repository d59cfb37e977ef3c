import { atMost, JOB_STATES, type Lane, type Logger } from "@framefarm/contracts";
import { Gauge, type Registry } from "prom-client";
import type { Census, FarmCounts } from "./census.ts";

/** Well within the 10 s that Prometheus gives a scrape by default. */
const PATIENCE_MILLISECONDS = 4000;
const LANES: readonly Lane[] = ["probe", "render", "stitch"];
const STANDINGS = ["available", "draining", "aside", "silent"];
const IDLE = { unfinished: 0, active: 0, starving: 0, starvedSeconds: 0, waitedSeconds: 0 };

type Sample = readonly [labels: Record<string, string>, value: number];

/** Gauges that are the same on every replica. While the database does not answer they are left out, not kept. */
export function addFarmGauges(registry: Registry, census: Pick<Census, "take">, log: Pick<Logger, "warn">): void {
  let scrape: Promise<FarmCounts | undefined> | undefined;
  const read = (): Promise<FarmCounts | undefined> => {
    scrape ??= atMost(PATIENCE_MILLISECONDS, census.take())
      .catch((err: unknown) => void log.warn({ err }, "cannot count the farm"))
      .finally(() => {
        scrape = undefined;
      });
    return scrape;
  };
  const gauge = (name: string, help: string, labelNames: string[], samples: (counts: FarmCounts) => Sample[]) =>
    new Gauge({
      name,
      help,
      labelNames,
      registers: [registry],
      async collect() {
        const counts = await read();
        this.reset();
        for (const [labels, value] of counts ? samples(counts) : []) this.set(labels, value);
      },
    });
  const lanes = ({ work }: FarmCounts) =>
    LANES.map((lane) => ({ ...IDLE, ...work.find((w) => w.lane === lane), lane }));
  const byLane = (name: string, help: string, field: keyof typeof IDLE) =>
    gauge(name, help, ["lane"], (counts) => lanes(counts).map((work) => [{ lane: work.lane }, work[field]]));

  new Gauge({
    name: "framefarm_database_up",
    help: "1 if this replica could count the farm for this scrape.",
    registers: [registry],
    async collect() {
      this.set((await read()) ? 1 : 0);
    },
  });
  gauge("framefarm_jobs", "Jobs that have not been deleted.", ["state"], ({ jobs }) =>
    JOB_STATES.map((state) => [{ state }, jobs.find((row) => row.state === state)?.count ?? 0]),
  );
  gauge("framefarm_tasks_outstanding", "Unfinished tasks of jobs that are not paused.", ["lane", "state"], (counts) =>
    lanes(counts).flatMap(({ lane, unfinished, active }): Sample[] => [
      [{ lane, state: "waiting" }, unfinished - active],
      [{ lane, state: "active" }, active],
    ]),
  );
  byLane("framefarm_starving_jobs", "Jobs that no living agent could take.", "starving");
  byLane("framefarm_longest_starvation_seconds", "How long the first of those has starved.", "starvedSeconds");
  byLane("framefarm_oldest_wait_seconds", "The longest since a job with no running task was served.", "waitedSeconds");
  gauge("framefarm_agents", "Agents that the API knows.", ["role", "standing"], ({ agents }) =>
    ["worker", "stitcher"].flatMap((role) =>
      STANDINGS.map(
        (standing): Sample => [
          { role, standing },
          agents.find((row) => row.role === role && row.standing === standing)?.count ?? 0,
        ],
      ),
    ),
  );
  gauge("framefarm_store_bytes", "What the database knows to be in storage.", ["kind"], ({ store }) =>
    Object.entries(store).map(([kind, bytes]) => [{ kind }, bytes]),
  );
  gauge("framefarm_webhook_backlog", "Events that their receivers have not taken.", ["state"], ({ webhooks }) =>
    Object.entries(webhooks).map(([state, count]) => [{ state }, count]),
  );
}
