import { Code } from "@mantine/core";
import type { ReactElement } from "react";
import { Page } from "../shell/page.tsx";
import { Empty } from "../shell/states.tsx";

export function StudioPage(): ReactElement {
  return (
    <Page title="New job">
      <Empty title="Submit from the command line">
        <Code>framefarm submit film.avs -o film.mp4</Code>
      </Empty>
    </Page>
  );
}
