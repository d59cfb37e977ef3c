import { Code, Table, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Search, Server } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { api, body } from "../api/client.ts";
import { keys } from "../api/keys.ts";
import { Page, Panel } from "../shell/page.tsx";
import { Empty, Loaded } from "../shell/states.tsx";
import { LoadPanels } from "./load-panels.tsx";
import { WorkerColumns, WorkerRow } from "./worker-row.tsx";

/** Up to so many agents need no search. */
const FEW = 8;

export function WorkersPage(): ReactElement {
  const { data: jobs } = useQuery({
    queryKey: [...keys.jobLists, "running"],
    queryFn: () =>
      body(
        api.GET("/v1/jobs", {
          params: { query: { state: ["planning", "rendering", "stitching", "paused"], limit: 200 } },
        }),
      ),
    select: (list) => list.map(({ id, name }) => [id, name] as const),
  });
  const jobNames = useMemo(() => new Map(jobs), [jobs]);
  return (
    <Page title="Workers">
      <LoadPanels />
      <Agents title="Workers" kind="worker" jobNames={jobNames} />
      <Agents title="Stitchers" kind="stitcher" jobNames={jobNames} />
    </Page>
  );
}

interface Props {
  title: string;
  kind: "worker" | "stitcher";
  jobNames: ReadonlyMap<string, string>;
}

function Agents({ title, kind, jobNames }: Props): ReactElement {
  const agents = useQuery({
    queryKey: keys.agents(`${kind}s`),
    queryFn: () => body(api.GET("/v1/workers", { params: { query: { role: kind } } })),
  });
  const [wanted, setWanted] = useState("");
  const search = (wanted || (agents.data?.length ?? 0) > FEW) && (
    <TextInput
      type="search"
      size="xs"
      aria-label={`Search ${kind}s`}
      placeholder="Name, host or tag"
      leftSection={<Search size={14} />}
      value={wanted}
      onChange={(event) => setWanted(event.target.value)}
    />
  );
  return (
    <Panel title={title} aside={search} flush>
      <Loaded query={agents} what={`the ${kind}s`}>
        {(all) => {
          if (all.length === 0) {
            return (
              <Empty title={`No ${kind} is connected`} icon={Server}>
                No job can finish without one. Start one with <Code>framefarm {kind}</Code>.
              </Empty>
            );
          }
          const found = all.filter(({ id, host, tags }) =>
            [id, host, ...tags].join(" ").toLowerCase().includes(wanted.trim().toLowerCase()),
          );
          if (found.length === 0)
            return (
              <Empty title={`No ${kind} matches`} icon={Search}>
                Try a part of its name, host or tag.
              </Empty>
            );
          return (
            <Table layout="fixed">
              <Table.Thead>
                <WorkerColumns />
              </Table.Thead>
              <Table.Tbody>
                {found.map((worker) => (
                  <WorkerRow key={worker.id} worker={worker} jobNames={jobNames} />
                ))}
              </Table.Tbody>
            </Table>
          );
        }}
      </Loaded>
    </Panel>
  );
}
