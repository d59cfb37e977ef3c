import type { Job } from "@framefarm/contracts/jobs";
import { Anchor, Box, Group, Table, Text } from "@mantine/core";
import { memo, type ReactElement } from "react";
import { Link } from "wouter";
import { amount, count, duration, moment, percent, speed } from "../shell/figures.ts";
import { Meter } from "../shell/marks.tsx";
import { FramePicture } from "./frame-picture.tsx";
import { JobMenu } from "./job-actions.tsx";
import { elapsedSeconds, outline } from "./job-facts.ts";
import { STATES, StateMark } from "./job-state.tsx";

export function JobColumns(): ReactElement {
  return (
    <Table.Tr>
      <Table.Th>Job</Table.Th>
      <Table.Th w={112} visibleFrom="sm">
        State
      </Table.Th>
      <Table.Th w="20%" visibleFrom="sm">
        Progress
      </Table.Th>
      <Table.Th w={96} ta="right" visibleFrom="md">
        Speed
      </Table.Th>
      <Table.Th w={140} ta="right" visibleFrom="sm">
        Time
      </Table.Th>
      <Table.Th w={76} ta="right" visibleFrom="lg">
        Priority
      </Table.Th>
      <Table.Th w={150} ta="right" visibleFrom="md">
        Submitted
      </Table.Th>
      <Table.Th w={40} aria-label="Actions" />
    </Table.Tr>
  );
}

function time(job: Job): string {
  if (job.state === "done") return `took ${duration(elapsedSeconds(job, 0))}`;
  return job.etaSeconds === null ? duration(null) : `${duration(job.etaSeconds)} left`;
}

export const JobRow = memo(function JobRow({ job }: { job: Job }): ReactElement {
  const { done, total } = job.frames;
  const meter = <Meter share={job.result ? 1 : done / total} tone={STATES[job.state].tone} />;
  const trouble = job.error?.split("\n")[0] ?? (job.waitingFor && `Waiting for ${job.waitingFor}`);
  const poster = job.video && job.chunks.done > 0 ? Math.floor(job.video.frames / 3) : null;
  return (
    <Table.Tr>
      <Table.Td pr={0}>
        <Group gap="sm" wrap="nowrap">
          <FramePicture job={job} frame={poster} width={160} style={{ width: 64, height: 36 }} />
          <Box miw={0} flex={1}>
            <Anchor
              component={Link}
              href={`/jobs/${job.id}`}
              title={job.name}
              display="block"
              size="sm"
              fw={500}
              c="inherit"
              truncate
            >
              {job.name}
            </Anchor>
            <Text size="xs" c={job.error ? "var(--ff-failed)" : "dimmed"} title={trouble ?? undefined} truncate>
              {trouble ?? outline(job)}
            </Text>
            <Group hiddenFrom="sm" gap="xs" wrap="nowrap" fz="xs">
              <StateMark job={job} />
              {!job.finishedAt && total > 0 && <Box flex={1}>{meter}</Box>}
              {job.etaSeconds !== null && time(job)}
            </Group>
          </Box>
        </Group>
      </Table.Td>
      <Table.Td visibleFrom="sm">
        <StateMark job={job} />
      </Table.Td>
      <Table.Td visibleFrom="sm">
        <Group justify="space-between" wrap="nowrap" gap="xs" fz="xs" mb={3}>
          <span>{job.result || total > 0 ? `${job.result ? 100 : percent(done, total)}%` : "–"}</span>
          <Text span inherit c="dimmed" truncate>
            {job.result ? amount(job.result.bytes, "B") : total > 0 && `${count(done)} of ${count(total)} frames`}
          </Text>
        </Group>
        {meter}
      </Table.Td>
      <Table.Td ta="right" visibleFrom="md">
        {speed(job.speed)}
      </Table.Td>
      <Table.Td ta="right" visibleFrom="sm" c={job.finishedAt ? "dimmed" : undefined}>
        {time(job)}
      </Table.Td>
      <Table.Td ta="right" visibleFrom="lg" c={job.priority ? undefined : "dimmed"}>
        {job.priority}
      </Table.Td>
      <Table.Td ta="right" visibleFrom="md" c="dimmed">
        {moment(job.createdAt)}
      </Table.Td>
      <Table.Td px={4}>
        <JobMenu job={job} />
      </Table.Td>
    </Table.Tr>
  );
});
