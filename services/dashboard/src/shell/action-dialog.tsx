import { Button, Group, Modal, Stack, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { createContext, type ReactElement, type ReactNode, useCallback, useContext, useState } from "react";
import { sentence } from "./states.tsx";

export interface Action {
  /** On the button, such as "Delete job". */
  readonly label: string;
  readonly run: (fields: FormData) => Promise<unknown>;
  /** Shown first, and may hold fields. Without it, the action runs at once and a dialog appears only if it fails. */
  readonly question?: ReactNode;
  readonly destructive?: boolean;
}

const ActContext = createContext<(action: Action) => void>(() => {});

export const useAct = (): ((action: Action) => void) => useContext(ActContext);

/** Stands above the pages, as an event may remove the row that asked while its dialog is open. */
export function ActionDialog({ children }: { children: ReactNode }): ReactElement {
  const [action, setAction] = useState<Action | null>(null);
  const { mutate, reset, error, isPending } = useMutation({
    mutationFn: ([chosen, fields]: [Action, FormData]) => chosen.run(fields),
    onSuccess: (_result, [chosen]) => setAction((shown) => (shown === chosen ? null : shown)),
    onError: (_error, [chosen]) => setAction((shown) => shown ?? chosen),
  });
  const act = useCallback(
    (chosen: Action) => {
      reset();
      if (chosen.question) setAction(chosen);
      else mutate([chosen, new FormData()]);
    },
    [mutate, reset],
  );
  const close = (): void => setAction(null);
  return (
    <ActContext value={act}>
      {children}
      <Modal opened={action !== null} onClose={close} title={action?.label} transitionProps={{ duration: 0 }}>
        {action && (
          <form
            onSubmit={(event) => {
              event.preventDefault();
              mutate([action, new FormData(event.currentTarget)]);
            }}
          >
            <Stack gap="sm" fz="sm" style={{ overflowWrap: "anywhere" }}>
              {action.question}
              {error && (
                <Text role="alert" size="sm" c="var(--ff-failed)">
                  {sentence(error)}
                </Text>
              )}
              <Group justify="flex-end" gap="xs">
                <Button variant="default" onClick={close} data-autofocus={action.destructive}>
                  Back
                </Button>
                <Button type="submit" color={action.destructive ? "red" : undefined} loading={isPending}>
                  {action.label}
                </Button>
              </Group>
            </Stack>
          </form>
        )}
      </Modal>
    </ActContext>
  );
}
