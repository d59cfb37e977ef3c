import type { Job } from "@framefarm/contracts/jobs";
import { Table, Text } from "@mantine/core";
import { type ReactElement, type ReactNode, useState } from "react";
import { duration } from "../shell/figures.ts";
import { Meter } from "../shell/marks.tsx";
import { Panel } from "../shell/page.tsx";
import { Failure } from "../shell/states.tsx";
import { ShowMore } from "./listing.tsx";
import { type Profile, totalSeconds, useProfile } from "./profile.ts";

const ROWS_AT_FIRST = 6;

export function ProfilePanel({ job }: { job: Job }): ReactNode {
  const { data: profile = [], error, refetch } = useProfile(job.id);
  const [all, setAll] = useState(false);
  const total = totalSeconds(profile);
  if (total === 0)
    return (
      error && (
        <Panel title="CPU time">
          <Failure title="Could not load the CPU time" error={error} retry={refetch} />
        </Panel>
      )
    );
  const rows = all ? profile : profile.slice(0, ROWS_AT_FIRST);
  return (
    <Panel
      title="CPU time"
      aside={
        <Text size="xs" c="dimmed">
          {duration(total)} in rendered chunks
        </Text>
      }
      flush
    >
      <Table layout="fixed" withRowBorders={false} verticalSpacing={3} mb={6} aria-label="CPU time by filter">
        <Table.Tbody>
          {rows.map((row) => (
            <Table.Tr key={[row.file, row.line, row.scriptLine, row.filter].join()}>
              <Table.Td>
                <Call {...row} />
              </Table.Td>
              <Table.Td w="22%" px={0}>
                <Meter share={row.seconds / total} tone={row.kind === "filter" ? "rendering" : "dimmed"} />
              </Table.Td>
              <Table.Td w={48} px={0} ta="right">
                {Math.round((100 * row.seconds) / total)}%
              </Table.Td>
              <Table.Td w={100} ta="right" c="dimmed">
                {duration(row.seconds)}
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
      <ShowMore hidden={profile.length - rows.length} which="all" show={() => setAll(true)} />
    </Panel>
  );
}

function Call({ filter, file, line, scriptLine }: Profile[number]): ReactElement {
  const place = line === null ? "" : `${file}:${line}`;
  return (
    <Text inherit truncate title={`${filter} ${place}`}>
      {filter}{" "}
      <Text span size="xs" c="dimmed">
        {line !== null && line === scriptLine ? `line ${line}` : place}
      </Text>
    </Text>
  );
}
