import type { PRIORITY_RANGE } from "@framefarm/contracts/jobs";
import {
  AUDIO_CODECS,
  CONTAINERS,
  PRORES_PROFILES,
  resolveOutput,
  SPEED_PRESETS,
  VIDEO_CODECS,
} from "@framefarm/core/output-format";
import { Button, Group, NativeSelect, NumberInput, Text, TextInput } from "@mantine/core";
import { X } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { Panel } from "../../shell/page.tsx";
import classes from "../studio.module.css";
import { carriedSettings, type Draft, withoutSetting } from "./draft.ts";
import { changed, faultOf, type Output, PRESETS, presetOf } from "./presets.ts";

const MOST_PRIORITY: typeof PRIORITY_RANGE = 1000;
const LABELS: Readonly<Record<string, string>> = {
  h264: "H.264",
  prores: "ProRes",
  webm: "WebM",
  opus: "Opus",
  none: "None",
};

interface Props {
  draft: Draft;
  edit: (change: (draft: Draft) => Draft) => void;
  /** The footer. */
  children: ReactNode;
}

export function OutputPanel({ draft, edit, children }: Props): ReactElement {
  const output = draft.output ?? {};
  const set = (change: Partial<Draft>): void => edit((old) => ({ ...old, ...change }));
  const choose = (change: Output): void => set({ output: changed(output, change) });
  const filled = changed(output, {});
  const { container, codec, audioCodec, preset } = filled;
  const defaults = resolveOutput({ codec });
  const speeds = codec === "prores" ? PRORES_PROFILES : preset ? [...new Set([...SPEED_PRESETS, preset])] : [];
  const numberOf = (value: string | number): number | undefined =>
    value === "" || Number.isNaN(Number(value)) ? undefined : Number(value);
  const chosen = presetOf(output);
  const carried = carriedSettings(draft);

  const presets = (
    <Button.Group aria-label="Output presets">
      {Object.entries(PRESETS).map(([name, one]) => (
        <Button
          key={name}
          size="compact-xs"
          fz="xs"
          px={10}
          variant={name === chosen ? "filled" : "default"}
          aria-pressed={name === chosen}
          title={one.purpose}
          onClick={() => set({ output: one.output })}
        >
          {name}
        </Button>
      ))}
    </Button.Group>
  );
  return (
    <Panel title="Output" aside={presets}>
      <div className={classes.fields}>
        <Choice label="Container" all={CONTAINERS} value={container} choose={(one) => choose({ container: one })} />
        <Choice label="Video" all={VIDEO_CODECS} value={codec} choose={(one) => choose({ codec: one })} />
        <NumberInput
          size="xs"
          label="CRF"
          title="Lower is better and larger."
          hideControls
          disabled={defaults.crf === undefined}
          placeholder={String(defaults.crf ?? "–")}
          value={output.crf ?? ""}
          error={faultOf(output) !== undefined}
          onChange={(value) => set({ output: { ...output, crf: numberOf(value) } })}
        />
        <NativeSelect
          size="xs"
          label={codec === "prores" ? "Profile" : "Speed"}
          disabled={!preset}
          data={preset ? speeds : ["–"]}
          value={preset ?? "–"}
          onChange={({ target }) => choose({ codec, preset: target.value })}
        />
        <Choice
          label="Audio"
          all={AUDIO_CODECS.filter((one) => !faultOf({ container, codec, audioCodec: one }))}
          value={audioCodec}
          choose={(one) => choose({ container, codec, audioCodec: one })}
        />
        <NumberInput
          size="xs"
          label="Priority"
          title="Higher runs first."
          hideControls
          allowDecimal={false}
          clampBehavior="strict"
          min={-MOST_PRIORITY}
          max={MOST_PRIORITY}
          placeholder="0"
          value={draft.priority ?? ""}
          onChange={(value) => set({ priority: numberOf(value) })}
        />
        <NumberInput
          size="xs"
          label="Chunk frames"
          hideControls
          allowDecimal={false}
          allowNegative={false}
          placeholder="auto"
          value={draft.chunkFrames ?? ""}
          onChange={(value) => set({ chunkFrames: numberOf(value) || undefined })}
        />
        <TextInput
          size="xs"
          label="Name"
          className={classes.wide}
          maxLength={255}
          placeholder="Optional"
          value={draft.name ?? ""}
          onChange={({ target }) => set({ name: target.value })}
        />
      </div>
      {carried.length > 0 && (
        <Group gap={6} mt="xs">
          <Text size="xs" c="dimmed">
            From the cloned job:
          </Text>
          {carried.map(([name, value]) => (
            <Button
              key={name}
              variant="default"
              size="compact-xs"
              fz="xs"
              fw={400}
              maw="100%"
              aria-label={`Remove ${name}`}
              rightSection={<X size={12} />}
              onClick={() => edit((old) => withoutSetting(old, name))}
            >
              {`${name} ${JSON.stringify(value).replace(/^(.{60}).+/, "$1…")}`}
            </Button>
          ))}
        </Group>
      )}
      {children}
    </Panel>
  );
}

interface ChoiceProps<Word> {
  label: string;
  all: readonly Word[];
  value: Word;
  choose: (word: Word) => void;
}

function Choice<Word extends string>({ label, all, value, choose }: ChoiceProps<Word>): ReactElement {
  const data = all.map((word) => ({ value: word, label: LABELS[word] ?? word.toUpperCase() }));
  return (
    <NativeSelect
      size="xs"
      {...{ label, data, value }}
      onChange={({ target }) => choose(all[target.selectedIndex] ?? value)}
    />
  );
}
