import { NativeSelect, SimpleGrid } from "@mantine/core";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { type ReactElement, useState } from "react";
import { api, body } from "../api/client.ts";
import { Plot, type PlotKind } from "../charts/plot.tsx";
import { clock, count, counted, speed } from "../shell/figures.ts";
import { Figures } from "../shell/marks.tsx";
import { Panel } from "../shell/page.tsx";
import { Loaded } from "../shell/states.tsx";

const OVER_TIME = { height: 140, x: { label: "At", format: (seconds: number) => clock(1000 * seconds).slice(0, 5) } };
const QUEUE: PlotKind = {
  ...OVER_TIME,
  format: count,
  whole: true,
  series: [
    { label: "Waiting", tone: "retried" },
    { label: "Running", tone: "rendering" },
  ],
};
const SPEED: PlotKind = { ...OVER_TIME, format: speed, series: [{ label: "All jobs", tone: "done" }] };
const PERIODS = [
  { value: "15", label: "15 minutes" },
  { value: "60", label: "1 hour" },
  { value: "360", label: "6 hours" },
  { value: "1440", label: "24 hours" },
];

export function LoadPanels(): ReactElement {
  const [minutes, setMinutes] = useState(60);
  const load = useQuery({
    queryKey: ["farm", "load"],
    queryFn: () => body(api.GET("/v1/load")),
    refetchInterval: 3000,
  });
  const history = useQuery({
    queryKey: ["farm", "history", minutes],
    queryFn: () => body(api.GET("/v1/load/history", { params: { query: { minutes } } })),
    refetchInterval: 15_000,
    placeholderData: keepPreviousData,
  });
  const period = (
    <NativeSelect
      size="xs"
      my={-4}
      aria-label="Period of the charts"
      data={PERIODS}
      value={String(minutes)}
      onChange={(event) => setMinutes(Number(event.target.value))}
    />
  );
  return (
    <Loaded query={load} what="the load">
      {(now) => {
        const samples = [...(history.data ?? []).filter(({ at }) => at < now.at), now];
        const times = samples.map(({ at }) => Date.parse(at) / 1000);
        const column = (field: "waiting" | "active" | "speed"): number[] => samples.map((sample) => sample[field]);
        return (
          <>
            <Figures
              figures={[
                {
                  label: "Busy workers",
                  value: `${now.busyWorkers} of ${now.workers}`,
                  note: `${now.availableWorkers} taking tasks`,
                },
                { label: "Waiting tasks", value: count(now.waiting), note: "in jobs that are not paused" },
                { label: "Running tasks", value: count(now.active), note: `and ${counted(now.previews, "preview")}` },
                { label: "Speed", value: speed(now.speed), note: "over all jobs" },
                {
                  label: "Stitches",
                  value: count(now.stitches.outstanding),
                  note: `for ${counted(now.stitchers, "stitcher")}`,
                },
              ]}
            />
            <SimpleGrid cols={{ base: 1, sm: 2 }} spacing="sm">
              <Panel title="Queue" aside={period}>
                <Loaded query={history} what="the queue's history">
                  {() => (
                    <Plot
                      kind={QUEUE}
                      data={[times, column("waiting"), column("active")]}
                      summary={`Tasks over time; at most ${count(Math.max(...column("waiting")))} waited`}
                    />
                  )}
                </Loaded>
              </Panel>
              <Panel title="Speed">
                <Plot
                  kind={SPEED}
                  data={[times, column("speed")]}
                  summary={`Speed over time; at most ${speed(Math.max(...column("speed")))}`}
                />
              </Panel>
            </SimpleGrid>
          </>
        );
      }}
    </Loaded>
  );
}
