import { Group, Stack, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { type ReactElement, type ReactNode, useId } from "react";

interface Props {
  title: string;
  /** Stands at the right of the title. */
  aside?: ReactNode;
  children: ReactNode;
}

export function Page({ title, badge, aside, children }: Props & { badge?: ReactNode }): ReactElement {
  useDocumentTitle(`${title} · Framefarm`);
  return (
    <Stack gap="sm">
      <Group justify="space-between" gap="xs" mih={30}>
        <Group gap="sm" wrap="nowrap" miw={0}>
          <Title order={1} style={{ overflowWrap: "anywhere" }}>
            {title}
          </Title>
          {badge}
        </Group>
        {aside}
      </Group>
      {children}
    </Stack>
  );
}

/** `flush` is for content that reaches the edges, such as a table. */
export function Panel({ title, aside, flush, children }: Props & { flush?: boolean }): ReactElement {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id}>
      <Group justify="space-between" gap="4px 12px" px="sm" py={8} mih={40}>
        <Title order={2} id={id}>
          {title}
        </Title>
        {aside}
      </Group>
      <div style={{ padding: flush ? 0 : "0 12px 12px" }}>{children}</div>
    </section>
  );
}
