import { Button, Group, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { type ReactElement, useRef } from "react";
import { useLocation } from "wouter";
import { api, body } from "../../api/client.ts";
import { sentence } from "../../shell/states.tsx";
import type { Transfer } from "../assets/use-uploads.ts";
import type { Check } from "../editor/problems.tsx";
import type { Draft } from "./draft.ts";
import { faultOf } from "./presets.ts";

interface Props {
  draft: Draft;
  check: Check;
  transfers: readonly Transfer[];
}

function obstacleOf({ draft, check, transfers }: Props): string | undefined {
  if (draft.script.trim() === "") return "Write a script first.";
  if (transfers.some(({ error }) => error)) return "An upload failed: try it again or cancel it.";
  if (transfers.length > 0) return "Waiting for the uploads.";
  if (check.current && check.result?.errors.length) return "Fix the script's errors first.";
  return faultOf(draft.output ?? {});
}

export function SubmitBar(props: Props): ReactElement {
  const { draft } = props;
  const [, navigate] = useLocation();
  const attempt = useRef<{ draft: Draft; key: string }>(undefined);
  const submit = useMutation({
    mutationFn: (sent: Draft) => {
      // Sending the same draft again after a lost answer makes no second job. randomUUID would need HTTPS.
      if (attempt.current?.draft !== sent) {
        attempt.current = { draft: sent, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
      }
      const request = { ...sent, name: sent.name?.trim() || undefined };
      return body(api.POST("/v1/jobs", { body: request, headers: { "idempotency-key": attempt.current.key } }));
    },
  });
  const obstacle = obstacleOf(props);
  const refusal = submit.variables === draft && submit.error ? sentence(submit.error) : undefined;
  return (
    <Group justify="space-between" wrap="nowrap" mt="sm">
      <Text role="status" size="xs" c={refusal ? "var(--ff-failed)" : "dimmed"} style={{ overflowWrap: "anywhere" }}>
        {refusal ?? obstacle}
      </Text>
      <Button
        flex="none"
        disabled={obstacle !== undefined}
        loading={submit.isPending}
        onClick={() => submit.mutate(draft, { onSuccess: ({ id }) => navigate(`/jobs/${id}`) })}
      >
        Submit job
      </Button>
    </Group>
  );
}
