import type { Job } from "@framefarm/contracts/jobs";
import { useDocumentVisibility } from "@mantine/hooks";
import { type QueryClient, type QueryKey, useQueryClient } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { ApiError } from "./client.ts";
import { followEvents } from "./event-stream.ts";
import { keys } from "./keys.ts";

const REFETCH_MILLISECONDS = 1000;

/** Writes events into the cache, and refetches what they outdate at most once a second. */
class LiveCache {
  private readonly outdated = new Map<string, QueryKey>();
  /** The last state heard of each unfinished job. */
  private readonly states = new Map<string, Job["state"]>();

  constructor(private readonly queries: QueryClient) {}

  outdate(key: QueryKey): void {
    this.outdated.set(key.join("/"), key);
  }

  refetch(): void {
    for (const [name, queryKey] of this.outdated) {
      // An answer that is on its way may be older than the event, so it is waited for and asked for again.
      if (this.queries.isFetching({ queryKey })) continue;
      this.outdated.delete(name);
      void this.queries.invalidateQueries({ queryKey });
    }
  }

  opened(): void {
    this.states.clear();
    for (const { queryKey } of this.queries.getQueryCache().findAll({ queryKey: keys.farm })) this.outdate(queryKey);
    this.refetch();
  }

  job(job: Job): void {
    this.write<Job>(keys.job(job.id), () => job);
    this.write<Job[]>(keys.jobLists, (jobs) => jobs.map((listed) => (listed.id === job.id ? job : listed)));
    this.outdate(keys.details(job.id));
    if (this.states.get(job.id) !== job.state) this.listsChanged();
    if (job.finishedAt) this.states.delete(job.id);
    else this.states.set(job.id, job.state);
  }

  deleted(id: string): void {
    this.outdate(keys.job(id));
    this.listsChanged();
  }

  write<Data>(queryKey: QueryKey, change: (data: Data) => Data): void {
    this.queries.setQueriesData<Data>({ queryKey }, (data) => data && change(data));
    if (this.queries.isFetching({ queryKey })) this.outdate(queryKey);
  }

  private listsChanged(): void {
    this.outdate(keys.jobLists);
    this.outdate(keys.counts);
  }
}

export type Connection = "connecting" | "live" | "lost";

export function useLiveUpdates(): Connection {
  const queries = useQueryClient();
  const [connection, setConnection] = useState<Connection>("connecting");
  // A browser has six connections to a host, which hidden tabs would use up.
  const visible = useDocumentVisibility() === "visible";
  useEffect(() => {
    if (!visible) return undefined;
    const cache = new LiveCache(queries);
    const left = new AbortController();
    const timer = setInterval(() => cache.refetch(), REFETCH_MILLISECONDS);
    void followEvents(
      "/v1/events",
      {
        opened() {
          setConnection("live");
          cache.opened();
        },
        event({ event, data }) {
          if (event === "job") cache.job(JSON.parse(data));
          else if (event === "deleted") cache.deleted(JSON.parse(data).id);
          else if (event === "workers" || event === "stitchers")
            cache.write(keys.agents(event), () => JSON.parse(data));
        },
        lost(error) {
          setConnection("lost");
          // Asking who we are leads to the sign-in page.
          if (error instanceof ApiError && error.status === 401) cache.outdate(["me"]);
        },
      },
      left.signal,
    );
    return () => {
      left.abort();
      clearInterval(timer);
    };
  }, [queries, visible]);
  return connection;
}
