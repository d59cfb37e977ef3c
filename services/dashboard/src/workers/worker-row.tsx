import type { Worker } from "@framefarm/contracts/jobs";
import { Anchor, Box, Button, Table, Text } from "@mantine/core";
import { useQueryClient } from "@tanstack/react-query";
import { memo, type ReactElement } from "react";
import { Link } from "wouter";
import { api } from "../api/client.ts";
import { keys } from "../api/keys.ts";
import { useMe } from "../api/me.ts";
import { useAct } from "../shell/action-dialog.tsx";
import { clock, count, speed } from "../shell/figures.ts";
import { Meter, Status } from "../shell/marks.tsx";

const TASKS = { probe: "planning", chunk: "chunk", sound: "sound", stitch: "stitching" } as const;

export function WorkerColumns(): ReactElement {
  const { isAdmin, role } = useMe();
  const seesTasks = role !== "submitter";
  return (
    <Table.Tr>
      <Table.Th>Name</Table.Th>
      <Table.Th w={104}>State</Table.Th>
      <Table.Th w="14%" visibleFrom="sm">
        CPU
      </Table.Th>
      <Table.Th w="14%" visibleFrom="sm">
        Memory
      </Table.Th>
      {seesTasks && (
        <Table.Th w="24%" visibleFrom="md">
          Task
        </Table.Th>
      )}
      {seesTasks && (
        <Table.Th w={96} ta="right" visibleFrom="sm">
          Speed
        </Table.Th>
      )}
      {isAdmin && <Table.Th w={92} aria-label="Actions" />}
    </Table.Tr>
  );
}

/** Over the chunks that it is rendering. */
function framesPerSecond({ running, seenAt }: Worker): number | null {
  const rates = running
    .filter(({ kind, framesDone }) => kind === "chunk" && framesDone > 0)
    .map(({ framesDone, startedAt }) => framesDone / Math.max(1, (Date.parse(seenAt) - Date.parse(startedAt)) / 1000));
  return rates.length === 0 ? null : rates.reduce((sum, rate) => sum + rate);
}

function WorkerState({ worker: { asideUntil, draining, running } }: { worker: Worker }): ReactElement {
  const { role } = useMe();
  if (asideUntil) return <Status tone="failed">Set aside</Status>;
  if (draining) return <Status tone="retried">{running.length > 0 ? "Draining" : "Drained"}</Status>;
  if (role === "submitter") return <Status tone="done">Online</Status>;
  return running.length > 0 ? <Status tone="rendering">Busy</Status> : <Status tone="dimmed">Idle</Status>;
}

function Usage({ used, of, text }: { used: number; of: number; text: string }): ReactElement {
  return (
    <Table.Td visibleFrom="sm">
      <Text size="xs" mb={3} truncate>
        {text}
      </Text>
      {of > 0 && <Meter share={used / of} tone="rendering" />}
    </Table.Td>
  );
}

function Task({ task, name }: { task: Worker["running"][number]; name: string | undefined }): ReactElement {
  return (
    <div>
      <Anchor component={Link} href={`/jobs/${task.jobId}`} size="sm" display="block" truncate>
        {name ?? task.jobId.slice(0, 8)}
      </Anchor>
      <Text size="xs" c="dimmed" truncate>
        {TASKS[task.kind]}
        {task.kind === "chunk" && ` ${task.index}, ${count(task.framesDone)} frames so far`}
      </Text>
    </div>
  );
}

function DrainButton({ worker: { id, draining, asideUntil } }: { worker: Worker }): ReactElement {
  const [act, queries] = [useAct(), useQueryClient()];
  const order = (name: "drain" | "resume") => async () => {
    await api.POST(`/v1/workers/{id}/${name}`, { params: { path: { id } } });
    await queries.invalidateQueries({ queryKey: keys.farm });
  };
  const question = (
    <div>
      Drain <b>{id}</b>? It finishes its task, and takes no more until it is resumed.
    </div>
  );
  const action =
    draining || asideUntil
      ? { label: "Resume", run: order("resume") }
      : { label: "Drain", question, run: order("drain") };
  return (
    <Button
      variant="default"
      size="compact-sm"
      fz="xs"
      aria-label={`${action.label} ${id}`}
      onClick={() => act(action)}
    >
      {action.label}
    </Button>
  );
}

interface Props {
  worker: Worker;
  /** By id. */
  jobNames: ReadonlyMap<string, string>;
}

export const WorkerRow = memo(function WorkerRow({ worker, jobNames }: Props): ReactElement {
  const { isAdmin, role } = useMe();
  const seesTasks = role !== "submitter";
  const { cpuUsed, threads, memoryUsedMb, memoryMb, asideUntil } = worker;
  const traits = [worker.host, worker.vectorTarget, ...worker.tags, ...worker.plugins].filter(Boolean).join(" · ");
  const tasks = worker.running.map((task) => (
    <Task key={`${task.jobId} ${task.kind} ${task.index}`} task={task} name={jobNames.get(task.jobId)} />
  ));
  const gigabytes = (mb: number): string => (mb / 1024).toFixed(1);
  return (
    <Table.Tr>
      <Table.Td>
        <Text size="sm" fw={500} truncate title={worker.id}>
          {worker.id}
        </Text>
        <Text size="xs" c="dimmed" truncate title={`${traits} · build ${worker.build}`}>
          {traits}
        </Text>
        {asideUntil && (
          <Text size="xs" c="var(--ff-failed)">
            It kept failing, and rests until {clock(asideUntil)}.
          </Text>
        )}
        <Text size="xs" c="dimmed" hiddenFrom="sm">
          {cpuUsed.toFixed(1)} of {threads} CPUs · {gigabytes(memoryUsedMb)} GB
        </Text>
        <Box hiddenFrom="md">{tasks}</Box>
      </Table.Td>
      <Table.Td>
        <WorkerState worker={worker} />
      </Table.Td>
      <Usage used={cpuUsed} of={threads} text={`${cpuUsed.toFixed(1)} of ${threads}`} />
      <Usage
        used={memoryUsedMb}
        of={memoryMb}
        text={`${gigabytes(memoryUsedMb)}${memoryMb > 0 ? ` of ${gigabytes(memoryMb)}` : ""} GB`}
      />
      {seesTasks && <Table.Td visibleFrom="md">{tasks}</Table.Td>}
      {seesTasks && (
        <Table.Td ta="right" visibleFrom="sm">
          {speed(framesPerSecond(worker))}
        </Table.Td>
      )}
      {isAdmin && (
        <Table.Td ta="right" pl={0}>
          <DrainButton worker={worker} />
        </Table.Td>
      )}
    </Table.Tr>
  );
});
