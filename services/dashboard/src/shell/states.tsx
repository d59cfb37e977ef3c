import { Button, Group, Loader, Stack, Text } from "@mantine/core";
import type { UseQueryResult } from "@tanstack/react-query";
import { CircleAlert, Inbox, type LucideIcon } from "lucide-react";
import type { ReactElement, ReactNode } from "react";

export function Loading({ what }: { what: string }): ReactElement {
  return (
    <Group role="status" justify="center" gap="xs" p="xl">
      <Loader size="xs" color="gray" />
      <Text size="sm" c="dimmed">
        Loading {what}…
      </Text>
    </Group>
  );
}

interface EmptyProps {
  title: string;
  icon?: LucideIcon;
  /** What to do next. */
  children?: ReactNode;
  action?: ReactNode;
}

export function Empty({ title, icon: Icon = Inbox, children, action }: EmptyProps): ReactElement {
  return (
    <Stack align="center" gap={6} p="xl" ta="center">
      <Icon size={24} strokeWidth={1.5} color="var(--ff-dimmed)" />
      <Text fw={600}>{title}</Text>
      <Text size="sm" c="dimmed" maw={480} mb={action ? 6 : 0} style={{ overflowWrap: "anywhere" }}>
        {children}
      </Text>
      {action}
    </Stack>
  );
}

/** The API words its refusals as the middle of a sentence. */
export function sentence({ message }: Error): string {
  return message.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/[^.]$/, "$&.");
}

export function Failure({ title, error, retry }: { title: string; error: Error; retry?: () => void }): ReactElement {
  const action = retry && (
    <Button variant="default" onClick={() => retry()}>
      Try again
    </Button>
  );
  return (
    <div role="alert">
      <Empty title={title} icon={CircleAlert} action={action}>
        {sentence(error)}
      </Empty>
    </div>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  /** As in "Loading the log". */
  what: string;
  children: (data: Data) => ReactNode;
}

/** Data that was loaded once stays on show while the farm is away. */
export function Loaded<Data>({ query, what, children }: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  if (query.error) return <Failure title={`Could not load ${what}`} error={query.error} retry={query.refetch} />;
  return <Loading what={what} />;
}
