import { Button } from "@mantine/core";
import type { ReactElement, ReactNode, Ref } from "react";
import { count } from "../shell/figures.ts";
import classes from "./job.module.css";

/** Lines of text that scroll. */
export function Listing({
  label,
  ref,
  children,
}: {
  label: string;
  ref: Ref<HTMLElement>;
  children: ReactNode;
}): ReactElement {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard scrolls only what can take the focus
    <section ref={ref} className={classes.listing} aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}

/** Stands for the rows that a long list leaves out. */
export function ShowMore({ hidden, which, show }: { hidden: number; which: string; show: () => void }): ReactNode {
  return (
    hidden > 0 && (
      <Button variant="subtle" size="compact-xs" fz="xs" mx={6} my={4} c="var(--ff-accent)" onClick={show}>
        Show {which} ({count(hidden)} hidden)
      </Button>
    )
  );
}
