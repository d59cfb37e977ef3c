import type { Timeline, TimelineBucket } from "@framefarm/contracts/feeds";
import type { Job } from "@framefarm/contracts/jobs";
import { SimpleGrid, Text } from "@mantine/core";
import type { ReactElement, ReactNode } from "react";
import { Lanes } from "../charts/lanes.tsx";
import { Plot, type PlotKind } from "../charts/plot.tsx";
import { frameRate, type Video } from "../jobs/job-facts.ts";
import { amount, counted, speed, timecode } from "../shell/figures.ts";
import { Legend } from "../shell/marks.tsx";
import { Panel } from "../shell/page.tsx";
import { Filmstrip } from "./filmstrip.tsx";
import { CHUNK_KINDS, chunkBars, workerLanes } from "./timeline-bars.ts";

interface FilmProps {
  video: Video;
  timeline: Timeline;
}

const sum = (buckets: readonly TimelineBucket[], field: keyof TimelineBucket): number =>
  buckets.reduce((total, bucket) => total + bucket[field], 0);

export function ChunksPanel({
  job,
  video,
  timeline,
  seek,
}: FilmProps & { job: Job; seek: ((seconds: number) => void) | undefined }): ReactElement {
  const { buckets, chunksPerBucket } = timeline;
  const fps = frameRate(video);
  const totals = CHUNK_KINDS.map((kind) => ({ ...kind, total: sum(buckets, kind.label) }));
  return (
    <Panel title="Chunks" aside={<Legend items={totals} />}>
      <Filmstrip job={job} video={video} buckets={buckets} seek={seek} />
      <Lanes
        label="The chunks along the film"
        lanes={[{ label: "", bars: chunkBars(buckets, fps) }]}
        seconds={video.frames / fps}
        laneHeight={22}
        hint={`Each bar is ${counted(chunksPerBucket, "chunk")}. Point at one for its frames, size and time.`}
      />
    </Panel>
  );
}

const ATTEMPTS = [
  { label: "running", tone: "rendering" },
  { label: "chunk", tone: "done" },
  { label: "plan, sound, stitch", tone: "dimmed" },
  { label: "dropped", tone: "retried" },
  { label: "failed", tone: "failed" },
] as const;

export function WorkersPanel({ timeline }: { timeline: Timeline }): ReactNode {
  if (timeline.lanes.length === 0) return null;
  const { lanes, seconds } = workerLanes(timeline);
  const leftOut = timeline.lanesLeftOut > 0 ? ` The ${timeline.lanesLeftOut} that did least are left out.` : "";
  return (
    <Panel title="Who rendered what" aside={<Legend items={ATTEMPTS} />}>
      <Lanes
        label="Each agent's tasks over time"
        lanes={lanes}
        seconds={seconds}
        laneHeight={Math.max(2, Math.min(19, Math.floor(420 / lanes.length)))}
        hint={`${counted(lanes.length, "agent")}, from the start of the first task.${leftOut}`}
      />
    </Panel>
  );
}

const OVER_THE_FILM = { height: 126, x: { label: "At", format: timecode } };
const SPEED: PlotKind = { ...OVER_THE_FILM, format: speed, series: [{ label: "One worker", tone: "rendering" }] };
const BITRATE: PlotKind = {
  ...OVER_THE_FILM,
  format: (bits) => amount(bits, "b/s"),
  series: [{ label: "Video", tone: "done" }],
};

export function RatePanels({ video, timeline: { buckets } }: FilmProps): ReactElement {
  const fps = frameRate(video);
  const times = [...buckets.map(({ start }) => start / fps), video.frames / fps];
  const panel = (
    title: string,
    kind: PlotKind,
    over: keyof TimelineBucket,
    under: keyof TimelineBucket,
    factor: number,
  ): ReactNode => {
    if (sum(buckets, under) === 0) return null;
    const values = buckets.map((bucket) => (bucket[under] > 0 ? (factor * bucket[over]) / bucket[under] : null));
    const mean = `mean ${kind.format((factor * sum(buckets, over)) / sum(buckets, under))}`;
    return (
      <Panel
        title={title}
        aside={
          <Text size="xs" c="dimmed">
            {mean}
          </Text>
        }
      >
        <Plot kind={kind} data={[times, [...values, values.at(-1) ?? null]]} summary={`${title}, ${mean}`} />
      </Panel>
    );
  };
  const speedPanel = panel("Speed over the film", SPEED, "renderedFrames", "seconds", 1);
  const bitratePanel = panel("Bitrate over the film", BITRATE, "bytes", "storedFrames", 8 * fps);
  return (
    <SimpleGrid cols={{ base: 1, sm: speedPanel ? 2 : 1 }} spacing="sm" display={bitratePanel ? undefined : "none"}>
      {speedPanel}
      {bitratePanel}
    </SimpleGrid>
  );
}
