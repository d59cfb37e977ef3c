import { ActionIcon, Button, FileButton, Progress, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { CircleAlert, FileCheck, FileQuestion, FileUp, type LucideIcon, X } from "lucide-react";
import { type ReactElement, type ReactNode, useRef } from "react";
import { amount } from "../../shell/figures.ts";
import { Panel } from "../../shell/page.tsx";
import { sentence } from "../../shell/states.tsx";
import classes from "../studio.module.css";
import { assetNameFor, relativeName } from "./names.ts";
import { storedSize } from "./upload.ts";
import type { Transfer, Uploads } from "./use-uploads.ts";

/** Of each kind; an image sequence may have thousands. */
const MOST_ROWS = 50;
const SMALL_BUTTON = { variant: "default", size: "compact-xs", fz: "xs", flex: "none" } as const;

interface Props {
  assets: Readonly<Record<string, string>>;
  scriptPath: string | undefined;
  missing: readonly string[];
  uploads: Uploads;
  add: (files: File[]) => void;
  remove: (name: string) => void;
  insert: (name: string, sha256: string) => void;
}

export function FilesPanel({ assets, scriptPath, missing, uploads, add, remove, insert }: Props): ReactElement {
  const clearPicker = useRef<() => void>(null);
  const coming = new Set(uploads.transfers.map(({ name }) => name));
  const lacking = missing.filter((written) => !coming.has(assetNameFor(written)));
  const stored = Object.entries(assets).filter(([name]) => !coming.has(relativeName(name, scriptPath)));
  const lists = [lacking, uploads.transfers, stored];
  const hidden = lists.reduce((sum, { length }) => sum + Math.max(0, length - MOST_ROWS), 0);
  const pick = (files: File[]): void => {
    add(files);
    clearPicker.current?.();
  };
  const picker = (
    <FileButton multiple onChange={pick} resetRef={clearPicker}>
      {(props) => (
        <Button {...props} {...SMALL_BUTTON}>
          Add files…
        </Button>
      )}
    </FileButton>
  );
  return (
    <Panel title="Files" aside={picker} flush>
      {lists.every(({ length }) => length === 0) ? (
        <Text size="sm" c="dimmed" px="sm" pb="sm">
          Drop clips, pictures or folders anywhere on this page. A script can open only the files listed here.
        </Text>
      ) : (
        <ul className={classes.files}>
          {lacking.slice(0, MOST_ROWS).map((written) => (
            <Row key={`lacking ${written}`} icon={FileQuestion} tone="retried" name={written} note="Missing">
              <Choose name={written} take={(file) => uploads.start(assetNameFor(written), file)} />
            </Row>
          ))}
          {uploads.transfers.slice(0, MOST_ROWS).map((transfer) => (
            <TransferRow key={`coming ${transfer.name}`} transfer={transfer} uploads={uploads} />
          ))}
          {stored.slice(0, MOST_ROWS).map(([key, sha256]) => (
            <StoredRow
              key={`stored ${key}`}
              name={relativeName(key, scriptPath)}
              {...{ sha256, uploads, insert }}
              remove={() => remove(key)}
            />
          ))}
          {hidden > 0 && <li>and {hidden} more</li>}
        </ul>
      )}
    </Panel>
  );
}

interface RowProps {
  icon: LucideIcon;
  tone: "dimmed" | "retried" | "failed";
  name: string;
  note: string;
  children: ReactNode;
}

function Row({ icon: Icon, tone, name, note, children }: RowProps): ReactElement {
  const color = `var(--ff-${tone})`;
  return (
    <li>
      <Icon size={15} color={color} style={{ flex: "none" }} />
      <Text size="sm" flex={1} miw={60} truncate title={name}>
        {name}
      </Text>
      <Text size="xs" c={color}>
        {note}
      </Text>
      {children}
    </li>
  );
}

function Choose({ name, take }: { name: string; take: (file: File) => void }): ReactElement {
  return (
    <FileButton onChange={(file) => file && take(file)}>
      {(props) => (
        <Button {...props} {...SMALL_BUTTON} aria-label={`Choose ${name}`}>
          Choose…
        </Button>
      )}
    </FileButton>
  );
}

function Dismiss({ label, onClick }: { label: string; onClick: () => void }): ReactElement {
  return (
    <ActionIcon variant="subtle" color="gray" c="dimmed" size="sm" aria-label={label} onClick={onClick}>
      <X size={14} />
    </ActionIcon>
  );
}

function TransferRow({ transfer, uploads }: { transfer: Transfer; uploads: Uploads }): ReactElement {
  const { name, file, step, bytes, error } = transfer;
  const note = error ? sentence(error) : `${step} ${amount(bytes, "B")} of ${amount(file.size, "B")}`;
  return (
    <Row icon={error ? CircleAlert : FileUp} tone={error ? "failed" : "dimmed"} name={name} note={note}>
      {error ? (
        <Button {...SMALL_BUTTON} onClick={() => uploads.start(name, file)}>
          Try again
        </Button>
      ) : (
        <Progress w="20%" size="sm" aria-label={`${step} ${name}`} value={(100 * bytes) / (file.size || 1)} />
      )}
      <Dismiss label={`Cancel ${name}`} onClick={() => uploads.cancel(name)} />
    </Row>
  );
}

type StoredProps = Pick<Props, "uploads" | "insert"> & { name: string; sha256: string; remove: () => void };

/** A draft's file may have expired, and a cloned job's may belong to another token. */
function StoredRow({ name, sha256, uploads, insert, remove }: StoredProps): ReactElement {
  const { data: size } = useQuery({
    queryKey: ["asset", sha256],
    queryFn: ({ signal }) => storedSize(sha256, signal),
    staleTime: 10 * 60_000,
  });
  const gone = size === null;
  const note = gone ? "Needs uploading again" : size === undefined ? "" : amount(size, "B");
  return (
    <Row icon={gone ? FileQuestion : FileCheck} tone={gone ? "retried" : "dimmed"} name={name} note={note}>
      {gone ? (
        <Choose name={name} take={(file) => uploads.start(name, file)} />
      ) : (
        <Button {...SMALL_BUTTON} aria-label={`Insert ${name}`} onClick={() => insert(name, sha256)}>
          Insert
        </Button>
      )}
      <Dismiss label={`Remove ${name}`} onClick={remove} />
    </Row>
  );
}
