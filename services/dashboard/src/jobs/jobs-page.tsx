import type { JobState } from "@framefarm/contracts/jobs";
import { Button, Code, Group, Kbd, Table, Text, TextInput, UnstyledButton } from "@mantine/core";
import { useDebouncedValue, useHotkeys } from "@mantine/hooks";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { ChevronLeft, ChevronRight, Clapperboard, Plus, Search } from "lucide-react";
import { type ReactElement, useRef } from "react";
import { Link, useSearchParams } from "wouter";
import { api, body } from "../api/client.ts";
import { keys } from "../api/keys.ts";
import { useMe } from "../api/me.ts";
import { count } from "../shell/figures.ts";
import { Page } from "../shell/page.tsx";
import { Empty, Loaded } from "../shell/states.tsx";
import { JobColumns, JobRow } from "./job-row.tsx";
import classes from "./jobs.module.css";

const PAGE_SIZE = 25;
const ALL = { label: "All", states: undefined };
const FILTERS: readonly { label: string; states: JobState[] | undefined }[] = [
  ALL,
  { label: "Active", states: ["planning", "queued", "rendering", "stitching"] },
  { label: "Paused", states: ["paused"] },
  { label: "Done", states: ["done"] },
  { label: "Failed", states: ["failed"] },
  { label: "Cancelled", states: ["cancelled"] },
];

export function JobsPage(): ReactElement {
  const { maySubmit } = useMe();
  // In the address, so that Back and a shared link give the same list.
  const [address, setAddress] = useSearchParams();
  const typed = address.get("q") ?? "";
  const filter = FILTERS.find(({ label }) => label.toLowerCase() === address.get("show")) ?? ALL;
  const before = address.get("before") ?? undefined;
  // The last job of each earlier page; a link to a later page knows none.
  const trail: string[] = (before && history.state?.trail) || [];
  const go = (change: Record<string, string | undefined>, how: { replace?: boolean; state?: unknown } = {}): void => {
    const wanted = Object.entries({ ...Object.fromEntries(address), before: undefined, ...change });
    setAddress(new URLSearchParams(wanted.flatMap(([name, value]) => (value ? [[name, value]] : []))), how);
  };

  const [q] = useDebouncedValue(typed.trim(), 200);
  const query = { q, state: filter.states, before, limit: PAGE_SIZE + 1 };
  const jobs = useQuery({
    queryKey: [...keys.jobLists, query],
    queryFn: ({ signal }) => body(api.GET("/v1/jobs", { params: { query }, signal })),
    placeholderData: keepPreviousData,
  });
  const { data: counts } = useQuery({
    queryKey: [...keys.counts, q],
    queryFn: ({ signal }) => body(api.GET("/v1/jobs/counts", { params: { query: { q } }, signal })),
    placeholderData: keepPreviousData,
  });
  const total = (states: JobState[] | undefined): string | undefined =>
    counts &&
    count(
      (states?.map((state) => counts[state]) ?? Object.values(counts)).reduce((sum: number, n) => sum + (n ?? 0), 0),
    );

  const search = useRef<HTMLInputElement>(null);
  useHotkeys([["/", () => search.current?.focus()]]);
  const newJob = maySubmit && (
    <Button component={Link} href="/new" leftSection={<Plus size={14} />}>
      New job
    </Button>
  );
  const reset = (
    <Button variant="default" onClick={() => setAddress({})}>
      Show all jobs
    </Button>
  );
  const empty =
    q || before || filter !== ALL ? (
      <Empty title="No job matches" icon={Search} action={reset}>
        Search for a part of a name, or for the first six characters of an id.
      </Empty>
    ) : (
      <Empty title="No jobs yet" icon={Clapperboard} action={newJob}>
        {maySubmit ? (
          <>
            Write a script here, or send one with <Code>framefarm submit film.avs</Code>.
          </>
        ) : (
          "Jobs appear here as they are submitted."
        )}
      </Empty>
    );
  const older = jobs.data?.[PAGE_SIZE] && jobs.data[PAGE_SIZE - 1]?.id;

  return (
    <Page title="Jobs" aside={newJob}>
      <div className="panel">
        <Group justify="space-between" gap="xs" p={8}>
          <div className={classes.filters}>
            {FILTERS.map((one) => (
              <UnstyledButton
                key={one.label}
                aria-pressed={one === filter}
                onClick={() => go({ show: one.states && one.label.toLowerCase() })}
              >
                {one.label} <span>{total(one.states)}</span>
              </UnstyledButton>
            ))}
          </div>
          <TextInput
            ref={search}
            type="search"
            size="xs"
            w={{ base: "100%", sm: 260 }}
            aria-label="Search jobs"
            placeholder="Search by name or id"
            maxLength={255}
            leftSection={<Search size={14} />}
            rightSection={
              !typed && (
                <Kbd size="xs" visibleFrom="sm" aria-hidden>
                  /
                </Kbd>
              )
            }
            value={typed}
            onChange={(event) => go({ q: event.target.value }, { replace: true })}
          />
        </Group>
        <Loaded query={jobs} what="the jobs">
          {(list) =>
            list.length === 0 ? (
              empty
            ) : (
              <Table
                layout="fixed"
                highlightOnHover
                highlightOnHoverColor="var(--ff-page)"
                aria-label="Jobs"
                aria-busy={jobs.isPlaceholderData}
              >
                <Table.Thead>
                  <JobColumns />
                </Table.Thead>
                <Table.Tbody>
                  {list.slice(0, PAGE_SIZE).map((job) => (
                    <JobRow key={job.id} job={job} />
                  ))}
                </Table.Tbody>
              </Table>
            )
          }
        </Loaded>
      </div>
      {(before || older) && (
        <Group justify="flex-end" gap="xs">
          <Text size="xs" c="dimmed" mr="auto">
            {PAGE_SIZE} a page, of {total(filter.states)}
          </Text>
          <Button
            variant="default"
            leftSection={<ChevronLeft size={14} />}
            disabled={!before}
            onClick={() => go({ before: trail.at(-1) }, { state: { trail: trail.slice(0, -1) } })}
          >
            Newer
          </Button>
          <Button
            variant="default"
            rightSection={<ChevronRight size={14} />}
            disabled={!older || jobs.isPlaceholderData}
            onClick={() => go({ before: older }, { state: { trail: before ? [...trail, before] : [] } })}
          >
            Older
          </Button>
        </Group>
      )}
    </Page>
  );
}
