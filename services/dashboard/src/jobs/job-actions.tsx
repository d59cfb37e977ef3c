import type { Job } from "@framefarm/contracts/jobs";
import { ActionIcon, Button, Group, Menu, TextInput } from "@mantine/core";
import { useQueryClient } from "@tanstack/react-query";
import {
  ArrowUpDown,
  Ban,
  Copy,
  Download,
  Ellipsis,
  type LucideIcon,
  Pause,
  Play,
  RotateCw,
  Trash2,
} from "lucide-react";
import type { ReactElement } from "react";
import { useLocation } from "wouter";
import { api } from "../api/client.ts";
import { keys } from "../api/keys.ts";
import { useMe } from "../api/me.ts";
import { type Action, useAct } from "../shell/action-dialog.tsx";
import { outputAddress } from "./job-facts.ts";

type JobAction = Action & { readonly icon: LucideIcon; readonly offered: boolean };

/** What the job's state and the user's role allow. */
function useJobActions(job: Job): JobAction[] {
  const queries = useQueryClient();
  const [path, navigate] = useLocation();
  if (!useMe().maySubmit) return [];
  const params = { path: { id: job.id } };
  const refresh = (): void => void queries.invalidateQueries({ queryKey: keys.farm });
  const command = (name: "pause" | "resume" | "retry" | "cancel") => () =>
    api.POST(`/v1/jobs/{id}/${name}`, { params }).then(refresh);
  const unfinished = job.finishedAt === null;
  const name = <b>{job.name}</b>;
  const actions: JobAction[] = [
    { label: "Pause", icon: Pause, offered: unfinished && job.state !== "paused", run: command("pause") },
    { label: "Resume", icon: Play, offered: job.state === "paused", run: command("resume") },
    { label: "Retry", icon: RotateCw, offered: !unfinished && job.state !== "done", run: command("retry") },
    {
      label: "Set priority",
      icon: ArrowUpDown,
      offered: unfinished,
      question: (
        <TextInput
          name="priority"
          type="number"
          label="Priority"
          description="From -1000 to 1000. Higher runs first."
          min={-1000}
          max={1000}
          required
          defaultValue={job.priority}
          data-autofocus
        />
      ),
      run: (fields) =>
        api.PATCH("/v1/jobs/{id}", { params, body: { priority: Number(fields.get("priority")) } }).then(refresh),
    },
    { label: "Clone and edit", icon: Copy, offered: true, run: async () => navigate(`/new?from=${job.id}`) },
    {
      label: "Cancel job",
      icon: Ban,
      offered: unfinished,
      destructive: true,
      question: <div>Stop {name}? Its finished chunks are kept for a retry.</div>,
      run: command("cancel"),
    },
    {
      label: "Delete job",
      icon: Trash2,
      offered: !unfinished,
      destructive: true,
      question: <div>Delete {name}, with its output and log? This cannot be undone.</div>,
      run: async () => {
        await api.DELETE("/v1/jobs/{id}", { params });
        if (path !== "/") navigate("/", { replace: true });
        refresh();
      },
    },
  ];
  return actions.filter(({ offered }) => offered);
}

export function JobMenu({ job }: { job: Job }): ReactElement | null {
  const [actions, act] = [useJobActions(job), useAct()];
  if (actions.length === 0 && !job.result) return null;
  return (
    <Menu position="bottom-end" withInitialFocusPlaceholder={false} transitionProps={{ duration: 0 }}>
      <Menu.Target>
        <ActionIcon variant="subtle" color="gray" c="dimmed" aria-label={`Actions for ${job.name}`}>
          <Ellipsis size={16} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        {job.result && (
          <Menu.Item component="a" href={outputAddress(job)} download leftSection={<Download size={14} />}>
            Download
          </Menu.Item>
        )}
        {actions.map((action) => (
          <Menu.Item
            key={action.label}
            c={action.destructive ? "var(--ff-failed)" : undefined}
            leftSection={<action.icon size={14} />}
            onClick={() => act(action)}
          >
            {action.label}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

export function JobButtons({ job }: { job: Job }): ReactElement {
  const [actions, act] = [useJobActions(job), useAct()];
  return (
    <Group gap={6}>
      {actions.map((action) => (
        <Button
          key={action.label}
          variant="default"
          leftSection={<action.icon size={14} />}
          onClick={() => act(action)}
        >
          {action.label}
        </Button>
      ))}
      {job.result && (
        <Button component="a" href={outputAddress(job)} download leftSection={<Download size={14} />}>
          Download
        </Button>
      )}
    </Group>
  );
}
