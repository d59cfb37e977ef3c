import {
  ActionIcon,
  Box,
  Group,
  Loader,
  NativeSelect,
  NumberInput,
  SegmentedControl,
  Slider,
  Text,
} from "@mantine/core";
import { ChevronLeft, ChevronRight, Film, ImageOff, ServerOff } from "lucide-react";
import { type KeyboardEvent, type ReactElement, useState } from "react";
import { ApiError } from "../../api/client.ts";
import { Panel } from "../../shell/page.tsx";
import { Empty, Loading, sentence } from "../../shell/states.tsx";
import { bareMessage } from "../editor/problems.tsx";
import classes from "./preview.module.css";
import { Stage } from "./stage.tsx";
import type { Preview, Still } from "./use-preview.ts";
import { FIT, ZOOMS } from "./viewport.ts";

const COMPARISONS = [
  { value: "before", label: "Before" },
  { value: "wipe", label: "Wipe" },
  { value: "after", label: "Result" },
] as const;
export type Comparison = (typeof COMPARISONS)[number]["value"];

interface Props {
  preview: Preview;
  frame: number;
  setFrame: (frame: number) => void;
  compare: Comparison;
  setCompare: (compare: Comparison) => void;
}

export function PreviewPanel({ preview, frame: wanted, setFrame, compare, setCompare }: Props): ReactElement {
  const { after, before, loading } = preview;
  const [view, setView] = useState(FIT);
  const video = after?.clip.video;
  const last = (video?.frames ?? 1) - 1;
  const frame = Math.min(wanted, last);
  const seek = (to: number): void => setFrame(Math.max(0, Math.min(last, Math.round(to))));
  const second = video ? Math.max(1, Math.round(video.fpsNum / video.fpsDen)) : 1;
  const press = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const stride = event.shiftKey ? 10 : 1;
    const steps: Record<string, number> = {
      ArrowLeft: -stride,
      ArrowRight: stride,
      ",": -1,
      ".": 1,
      PageUp: -second,
      PageDown: second,
      Home: -last,
      End: last,
    };
    const step = steps[event.key];
    if (step !== undefined) seek(frame + step);
    else if (event.key.toLowerCase() === "b") setCompare(compare === "before" ? "after" : "before");
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  const tools = (
    <Group gap="xs">
      {loading && after && <Loader size={14} color="gray" className={classes.late} />}
      <SegmentedControl
        size="xs"
        aria-label="Compare"
        data={[...COMPARISONS]}
        value={compare}
        onChange={(value) => setCompare(COMPARISONS.find((one) => one.value === value)?.value ?? "after")}
      />
      <NativeSelect
        size="xs"
        aria-label="Zoom"
        data={[
          { value: "fit", label: "Fit" },
          ...ZOOMS.map((zoom) => ({ value: String(zoom), label: `${zoom * 100}%` })),
        ]}
        value={String(view.zoom)}
        onChange={({ target: { value } }) => setView(value === "fit" ? FIT : { ...view, zoom: Number(value) })}
      />
    </Group>
  );
  const notice = after && noticeOf(preview, compare);
  return (
    <Panel title="Preview" aside={tools} flush>
      <div className={classes.stage} data-empty={!after} aria-busy={loading}>
        {after ? (
          <Stage after={after.image} {...{ before, compare, view, setView }} onKeyDown={press} />
        ) : (
          <NoPicture {...preview} />
        )}
        <div role="status">{notice && <p className={classes.notice}>{notice}</p>}</div>
      </div>
      <div className={classes.transport}>
        <ActionIcon
          variant="default"
          size={30}
          aria-label="Previous frame"
          disabled={!video}
          onClick={() => seek(frame - 1)}
        >
          <ChevronLeft size={16} />
        </ActionIcon>
        <ActionIcon
          variant="default"
          size={30}
          aria-label="Next frame"
          disabled={!video}
          onClick={() => seek(frame + 1)}
        >
          <ChevronRight size={16} />
        </ActionIcon>
        <Box flex={1} onKeyDownCapture={press}>
          <Slider
            size="xs"
            thumbSize={14}
            label={null}
            thumbLabel="Frame"
            max={Math.max(1, last)}
            value={frame}
            onChange={seek}
          />
        </Box>
        <NumberInput
          size="xs"
          w={72}
          hideControls
          allowDecimal={false}
          allowNegative={false}
          aria-label="Frame number"
          disabled={!video}
          value={frame}
          onChange={(value) => typeof value === "number" && value !== frame && seek(value)}
        />
      </div>
      <Group justify="space-between" gap="0 12px" px="sm" pb={8} mih={26}>
        {after && <Facts {...after} />}
      </Group>
    </Panel>
  );
}

function Facts({ clip: { video, audio }, frame, milliseconds }: Still): ReactElement | null {
  if (!video) return null;
  const fps = video.fpsNum / video.fpsDen;
  const sound = audio ? `${audio.rate / 1000} kHz, ${audio.channels} ch` : "no sound";
  return (
    <>
      <Text size="xs" c="dimmed">
        {`${video.width}×${video.height} · ${video.pixelType} · ${Number(fps.toFixed(3))} fps · ${video.frames} frames · ${sound}`}
      </Text>
      <Text
        size="xs"
        c="dimmed"
      >{`Frame ${frame} at ${frameTime(frame / fps)} · took ${Math.round(milliseconds)} ms`}</Text>
    </>
  );
}

/** To the millisecond, so that neighbouring frames differ. */
function frameTime(seconds: number): string {
  const milliseconds = Math.round(seconds * 1000);
  return Math.floor(milliseconds / 3_600_000) + new Date(milliseconds % 3_600_000).toISOString().slice(13, 23);
}

function explain(error: Error): string {
  if (!(error instanceof ApiError)) return sentence(error);
  if (error.status === 503)
    return `${sentence(error)} The preview is tried again by itself, and a job can be submitted meanwhile.`;
  return error.location ? (bareMessage(error.message).split("\n")[0] ?? "") : sentence(error);
}

function noticeOf({ error, beforeError, before, loading }: Preview, compare: Comparison): string | undefined {
  if (error) return `This is the last good picture. ${explain(error)}`;
  if (compare === "after") return undefined;
  if (beforeError) return `There is no picture before this call. ${explain(beforeError)}`;
  return before || loading ? undefined : "Put the cursor in a filter call to see the picture before it.";
}

function NoPicture({ error, loading }: Preview): ReactElement {
  if (error) {
    const away = error instanceof ApiError && error.passing;
    return (
      <Empty
        title={away ? "Waiting for the farm" : "The script gives no picture yet"}
        icon={away ? ServerOff : ImageOff}
      >
        {explain(error)}
      </Empty>
    );
  }
  if (loading) return <Loading what="the picture" />;
  return (
    <Empty title="Nothing to show yet" icon={Film}>
      Drop a clip on this page or open an example. The picture follows the script as you type.
    </Empty>
  );
}
