import { Text } from "@mantine/core";
import type { ReactElement } from "react";
import { useLiveUpdates } from "../api/live.ts";
import classes from "./layout.module.css";
import { Status } from "./marks.tsx";

/** Keeps the pages up to date, and says whether they are. */
export function ConnectionStatus(): ReactElement {
  const connection = useLiveUpdates();
  return (
    <div role="status">
      {connection === "live" && (
        <Text component="div" visibleFrom="sm" mr="xs" display="flex">
          <Status tone="done">Live</Status>
        </Text>
      )}
      {connection === "lost" && (
        <div className={`panel ${classes.notice}`}>
          <Status tone="retried">Reconnecting</Status>
          What you see may be out of date.
        </div>
      )}
    </div>
  );
}
