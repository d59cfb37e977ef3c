import type { Role, Token } from "@framefarm/contracts/jobs";
import { Button, Code, Group, NativeSelect, Table, Text, TextInput } from "@mantine/core";
import { useClipboard } from "@mantine/hooks";
import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import { type ReactElement, useState } from "react";
import { api, body } from "../api/client.ts";
import { useMe } from "../api/me.ts";
import { useAct } from "../shell/action-dialog.tsx";
import { moment } from "../shell/figures.ts";
import { Page, Panel } from "../shell/page.tsx";
import { Empty, Loaded, sentence } from "../shell/states.tsx";

const queryKey = ["tokens"];

const RIGHTS: Record<Role, string> = {
  submitter: "A submitter runs scripts, and sees and changes only its own jobs.",
  viewer: "A viewer sees every job and its output, and changes nothing.",
  admin: "An admin may do everything, such as draining workers and making tokens.",
  worker: "A worker's token lets a machine join the farm. It cannot sign in here.",
};

const isRole = (text: string): text is Role => text in RIGHTS;

export function TokensPage(): ReactElement {
  const tokens = useQuery({ queryKey, queryFn: () => body(api.GET("/v1/tokens")) });
  return (
    <Page title="Tokens">
      <NewToken />
      <Panel title="In use" flush>
        <Loaded query={tokens} what="the tokens">
          {(list) =>
            list.length === 0 ? (
              <Empty title="No tokens yet" icon={KeyRound}>
                Make one for each person and machine. Tokens from the API's settings are not listed.
              </Empty>
            ) : (
              <TokenTable tokens={list} />
            )
          }
        </Loaded>
      </Panel>
    </Page>
  );
}

function NewToken(): ReactElement {
  const queries = useQueryClient();
  const [name, setName] = useState("");
  const [role, setRole] = useState<Role>("submitter");
  const making = useMutation({
    mutationFn: () => body(api.POST("/v1/tokens", { body: { name, role } })),
    onSuccess: () => {
      setName("");
      return queries.invalidateQueries({ queryKey });
    },
    // The secret leaves memory with the page.
    gcTime: 0,
  });
  return (
    <Panel title="New token">
      <form
        onSubmit={(event) => {
          event.preventDefault();
          making.mutate();
        }}
      >
        <Group align="flex-end" gap="xs">
          <TextInput
            label="Name"
            placeholder="Who or what will use it"
            required
            withAsterisk={false}
            maxLength={255}
            flex="1 1 240px"
            maw={400}
            value={name}
            onChange={(event) => setName(event.target.value)}
          />
          <NativeSelect
            label="Role"
            w={140}
            data={Object.keys(RIGHTS)}
            value={role}
            onChange={({ target: { value } }) => isRole(value) && setRole(value)}
          />
          <Button type="submit" size="sm" loading={making.isPending}>
            Make token
          </Button>
        </Group>
        <Text role="status" size="xs" mt={6} c={making.error ? "var(--ff-failed)" : "dimmed"}>
          {making.error ? sentence(making.error) : RIGHTS[role]}
        </Text>
      </form>
      {making.data && <Secret key={making.data.id} {...making.data} hide={making.reset} />}
    </Panel>
  );
}

function Secret({ name, token, hide }: { name: string; token: string; hide: () => void }): ReactElement {
  const clipboard = useClipboard();
  return (
    <Group role="alert" mt="sm" p="sm" gap="xs" bg="var(--ff-sunken)" bdrs="md" style={{ overflowWrap: "anywhere" }}>
      <Text size="sm" w="100%">
        Copy the token for <b>{name}</b> now. It is not shown again.
      </Text>
      <Code fz="sm" p={6} bg="var(--ff-surface)" style={{ userSelect: "all" }}>
        {token}
      </Code>
      {/* Browsers offer the clipboard only on HTTPS and on this machine. */}
      {isSecureContext && (
        <Button variant="default" onClick={() => clipboard.copy(token)}>
          {clipboard.copied ? "Copied" : "Copy"}
        </Button>
      )}
      <Button variant="default" onClick={hide}>
        Hide
      </Button>
    </Group>
  );
}

function TokenTable({ tokens }: { tokens: readonly Token[] }): ReactElement {
  const [me, act, queries] = [useMe(), useAct(), useQueryClient()];
  const revoke = ({ id, name }: Token): void =>
    act({
      label: "Revoke token",
      destructive: true,
      question: (
        <div>
          Revoke <b>{name}</b>? {id === me.id ? "You are signed in with it, and lose" : "Whoever uses it loses"} access
          at once. This cannot be undone.
        </div>
      ),
      run: async () => {
        await api.DELETE("/v1/tokens/{id}", { params: { path: { id } } });
        await queries.invalidateQueries({ queryKey });
      },
    });
  return (
    <Table layout="fixed">
      <Table.Thead>
        <Table.Tr>
          <Table.Th>Name</Table.Th>
          <Table.Th w={{ base: 90, sm: "20%" }}>Role</Table.Th>
          <Table.Th w="20%" visibleFrom="sm">
            Made
          </Table.Th>
          <Table.Th w={92} aria-label="Actions" />
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {tokens.map((token) => (
          <Table.Tr key={token.id}>
            <Table.Td fw={500} style={{ overflowWrap: "anywhere" }}>
              {token.name}
              {token.id === me.id && " (you)"}
            </Table.Td>
            <Table.Td>{token.role}</Table.Td>
            <Table.Td c="dimmed" visibleFrom="sm">
              {moment(token.createdAt)}
            </Table.Td>
            <Table.Td ta="right">
              <Button
                variant="default"
                size="compact-sm"
                fz="xs"
                aria-label={`Revoke ${token.name}`}
                onClick={() => revoke(token)}
              >
                Revoke
              </Button>
            </Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}
