import { Button } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { type ReactElement, useEffect, useState } from "react";
import { Link, useLocation, useSearchParams } from "wouter";
import { api, body } from "../api/client.ts";
import { useMe } from "../api/me.ts";
import { Page } from "../shell/page.tsx";
import { Failure, Loading } from "../shell/states.tsx";
import type { Draft } from "./job/draft.ts";
import { Studio } from "./studio.tsx";

export function StudioPage(): ReactElement {
  const owner = useMe().id;
  const from = useSearchParams()[0].get("from");
  const [, navigate] = useLocation();
  const [clone, setClone] = useState<Draft>();
  const source = useQuery({
    queryKey: ["clone", from],
    queryFn: () => body(api.GET("/v1/jobs/{id}/request", { params: { path: { id: from ?? "" } } })),
    enabled: from !== null,
  });
  useEffect(() => {
    if (from === null || !source.data) return;
    const { webhook, ...request } = source.data;
    setClone(request);
    // From here on it is the draft, and a reload must not undo its edits.
    navigate("/new", { replace: true });
  }, [from, source.data, navigate]);

  if (from === null) return <Studio owner={owner} clone={clone} />;
  return (
    <Page title="New job">
      {source.error ? (
        <>
          <Failure title="Could not load the job to clone" error={source.error} retry={source.refetch} />
          <Button component={Link} href="/new" variant="subtle" mx="auto">
            Go to my draft
          </Button>
        </>
      ) : (
        <Loading what="the job" />
      )}
    </Page>
  );
}
