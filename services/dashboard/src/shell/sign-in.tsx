import { Button, Code, Group, PasswordInput, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { type ReactElement, useState } from "react";
import { ApiError, api, body } from "../api/client.ts";
import { storeToken } from "../api/token.ts";
import { sentence } from "./states.tsx";

const INVALID = "This token is not valid. It may have been revoked.";

async function signIn(token: string): Promise<void> {
  // A header can hold nothing else.
  if (!/^[ -~]+$/.test(token)) throw new Error(INVALID);
  await body(api.GET("/v1/me", { headers: { authorization: `Bearer ${token}` } })).catch((error: unknown) => {
    throw error instanceof ApiError && error.status === 401 ? new Error(INVALID) : error;
  });
  storeToken(token);
}

export function SignIn({ refused }: { refused: boolean }): ReactElement {
  useDocumentTitle("Sign in · Framefarm");
  const [token, setToken] = useState("");
  const attempt = useMutation({ mutationFn: signIn });
  return (
    <main style={{ maxWidth: 400, margin: "18vh auto 0", padding: 12 }}>
      <form
        className="panel"
        onSubmit={(event) => {
          event.preventDefault();
          attempt.mutate(token.trim());
        }}
      >
        <Stack p="xl">
          <Group gap="xs">
            <img src="/icon.svg" alt="" width={28} height={28} />
            <Title order={1}>Framefarm</Title>
          </Group>
          <PasswordInput
            label="Token"
            autoFocus
            required
            withAsterisk={false}
            autoComplete="current-password"
            value={token}
            onChange={(event) => setToken(event.target.value)}
            error={attempt.error ? sentence(attempt.error) : refused && INVALID}
          />
          <Button type="submit" size="sm" loading={attempt.isPending}>
            Sign in
          </Button>
          <Text size="xs" c="dimmed">
            Ask an admin for a token. <Code>framefarm up</Code> prints a link that signs you in, and keeps its token in
            the file <Code>admin-token</Code> of its data folder.
          </Text>
        </Stack>
      </form>
    </main>
  );
}
