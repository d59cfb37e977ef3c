import { Button } from "@mantine/core";
import { MutationCache, QueryCache, QueryClient, QueryClientProvider, useQuery } from "@tanstack/react-query";
import { lazy, type ReactElement, Suspense, useState } from "react";
import { Link, Route, Switch, useLocation } from "wouter";
import { ApiError, api, body } from "./api/client.ts";
import { MeContext, useMe } from "./api/me.ts";
import { storeToken, useToken } from "./api/token.ts";
import { JobPage } from "./job/job-page.tsx";
import { JobsPage } from "./jobs/jobs-page.tsx";
import { ActionDialog } from "./shell/action-dialog.tsx";
import { ConnectionStatus } from "./shell/connection-status.tsx";
import { Layout } from "./shell/layout.tsx";
import { Page } from "./shell/page.tsx";
import { PageBoundary } from "./shell/page-boundary.tsx";
import { SignIn } from "./shell/sign-in.tsx";
import { Empty, Failure, Loading } from "./shell/states.tsx";
import { TokensPage } from "./tokens/tokens-page.tsx";
import { WorkersPage } from "./workers/workers-page.tsx";

const StudioPage = lazy(async () => ({ default: (await import("./studio/studio-page.tsx")).StudioPage }));

export function App(): ReactElement {
  const token = useToken();
  // The key gives each token its own cache, so that nobody sees what the last user loaded.
  return <Session key={token} token={token} />;
}

function Session({ token }: { token: string | null }): ReactElement {
  const [refused, setRefused] = useState(false);
  const [queries] = useState(() => {
    const onError = (error: Error): void => {
      if (token !== null && error instanceof ApiError && error.status === 401) setRefused(true);
    };
    const retry = (failures: number, error: Error): boolean =>
      failures < 2 && error instanceof ApiError && error.passing;
    return new QueryClient({
      queryCache: new QueryCache({ onError }),
      mutationCache: new MutationCache({ onError }),
      // A farm on this machine answers while the browser believes itself offline.
      defaultOptions: { queries: { retry, networkMode: "always" }, mutations: { networkMode: "always" } },
    });
  });
  return (
    <QueryClientProvider client={queries}>
      {token === null || refused ? <SignIn refused={refused} /> : <SignedIn />}
    </QueryClientProvider>
  );
}

async function signOut(): Promise<void> {
  // Signing out must work while the farm is away.
  await api.DELETE("/v1/session", { signal: AbortSignal.timeout(3000) }).catch(() => {});
  storeToken(null);
}

function SignedIn(): ReactElement {
  const me = useQuery({
    queryKey: ["me"],
    queryFn: async () => {
      // The session's cookie lets pictures, the player and download links do without the token.
      const [who] = await Promise.all([body(api.GET("/v1/me")), api.POST("/v1/session")]);
      return who;
    },
    refetchInterval: 10 * 60_000,
  });
  if (!me.data) {
    return (
      <main style={{ marginTop: "20vh", textAlign: "center" }}>
        {me.error ? (
          <Failure title="Could not sign in" error={me.error} retry={me.refetch} />
        ) : (
          <Loading what="Framefarm" />
        )}
        {me.error && (
          <Button variant="subtle" onClick={signOut}>
            Use another token
          </Button>
        )}
      </main>
    );
  }
  return (
    <MeContext value={me.data}>
      <Layout status={<ConnectionStatus />} signOut={signOut}>
        <ActionDialog>
          <Pages />
        </ActionDialog>
      </Layout>
    </MeContext>
  );
}

function Pages(): ReactElement {
  const { maySubmit, isAdmin } = useMe();
  const [path] = useLocation();
  return (
    <PageBoundary key={path}>
      <Suspense fallback={<Loading what="the page" />}>
        <Switch>
          <Route path="/" component={JobsPage} />
          <Route path="/jobs/:id">{({ id }) => <JobPage id={id} />}</Route>
          <Route path="/workers" component={WorkersPage} />
          {isAdmin && <Route path="/tokens" component={TokensPage} />}
          {maySubmit && <Route path="/new" component={StudioPage} />}
          <Route>
            <Page title="Not available">
              <Empty
                title="There is no such page for your role"
                action={
                  <Button component={Link} href="/" variant="default">
                    Go to the jobs
                  </Button>
                }
              >
                Check the address, or ask an admin for a token with another role.
              </Empty>
            </Page>
          </Route>
        </Switch>
      </Suspense>
    </PageBoundary>
  );
}
