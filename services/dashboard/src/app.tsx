import { useQuery } from "@tanstack/react-query";
import { type ReactElement, useState } from "react";
import { readFarm } from "./api.ts";
import { JobTable } from "./job-table.tsx";
import { storedToken, storeToken } from "./session.ts";

export function App(): ReactElement {
  const [token, setToken] = useState(storedToken);
  const signIn = (value: string | null): void => {
    storeToken(value);
    setToken(value);
  };
  return (
    <>
      <header>
        <h1>Framefarm</h1>
        <a href="/openapi.json">API</a>
        {token && (
          <button type="button" onClick={() => signIn(null)}>
            Sign out
          </button>
        )}
      </header>
      <main>
        {token ? (
          <Farm token={token} />
        ) : (
          <form action={(form) => signIn(String(form.get("token")).trim())}>
            <label>
              Token <input name="token" type="password" required />
            </label>{" "}
            <button type="submit">Sign in</button>
            <p>
              <code>framefarm up</code> keeps the admin token in the file <code>admin-token</code> of its data folder.
            </p>
          </form>
        )}
      </main>
    </>
  );
}

function Farm({ token }: { token: string }): ReactElement {
  const { data, error } = useQuery({
    queryKey: ["farm", token],
    queryFn: () => readFarm(token),
    refetchInterval: 1000,
    retry: false,
  });
  if (error) return <p className="failed">{error.message}</p>;
  if (!data) return <p>Loading…</p>;
  const busy = data.workers.filter(({ running }) => running.length > 0).length;
  return (
    <>
      <p>
        Workers: {data.workers.length}, of which {busy} busy.
      </p>
      <JobTable jobs={data.jobs} token={token} />
    </>
  );
}
