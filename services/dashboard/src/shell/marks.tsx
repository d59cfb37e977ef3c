import { Group, Text } from "@mantine/core";
import type { ReactElement, ReactNode } from "react";
import { count } from "./figures.ts";
import classes from "./marks.module.css";

/** Each names a colour in theme.css. */
export type Tone = "waiting" | "rendering" | "done" | "reused" | "retried" | "failed" | "dimmed";

export const colorOf = (tone: Tone): string => `var(--ff-${tone})`;
const fillOf = (tone: Tone): string => `var(--ff-${tone}-fill, ${colorOf(tone)})`;

export function Status({ tone, children }: { tone: Tone; children: ReactNode }): ReactElement {
  return (
    <span className={classes.status} style={{ color: colorOf(tone) }}>
      {children}
    </span>
  );
}

/** Only a picture of a figure that stands beside it. */
export function Meter({ share, tone }: { share: number; tone: Tone }): ReactElement {
  return (
    <div className={classes.meter} aria-hidden>
      <div style={{ width: `${100 * Math.min(1, share || 0)}%`, background: fillOf(tone) }} />
    </div>
  );
}

export interface Figure {
  label: string;
  value: string;
  note?: string;
}

export function Figures({ figures }: { figures: readonly Figure[] }): ReactElement {
  return (
    <dl className={`panel ${classes.figures}`}>
      {figures.map(({ label, value, note }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>
            {value}
            <div className={classes.note}>{note}</div>
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function Legend({ items }: { items: readonly { tone: Tone; label: string; total?: number }[] }): ReactElement {
  return (
    <Group gap="2px 12px">
      {items.map(({ tone, label, total }) => (
        <Group key={label} gap={5} wrap="nowrap">
          <span className={classes.swatch} style={{ background: fillOf(tone) }} />
          <Text span size="xs" c="dimmed">
            {total === undefined ? label : `${count(total)} ${label}`}
          </Text>
        </Group>
      ))}
    </Group>
  );
}
