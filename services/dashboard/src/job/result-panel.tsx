import type { Job } from "@framefarm/contracts/jobs";
import { Anchor, Group, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { type ReactElement, type Ref, useState } from "react";
import { api, body } from "../api/client.ts";
import { outputAddress } from "../jobs/job-facts.ts";
import { amount } from "../shell/figures.ts";
import { Panel } from "../shell/page.tsx";
import { Loaded } from "../shell/states.tsx";
import classes from "./job.module.css";
import { ShowMore } from "./listing.tsx";

const FILES_AT_ONCE = 20;

interface Props {
  job: Job;
  result: NonNullable<Job["result"]>;
  player: Ref<HTMLVideoElement>;
}

export function ResultPanel({ job, result, player }: Props): ReactElement {
  const { id, video, output } = job;
  const files = useQuery({
    queryKey: ["farm", "files", id],
    queryFn: () => body(api.GET("/v1/jobs/{id}/files", { params: { path: { id } } })),
  });
  const [most, setMost] = useState(FILES_AT_ONCE);
  const [refused, setRefused] = useState(false);
  const unplayable = refused || output.container === "png" || (video && ["ffv1", "prores"].includes(output.codec));
  return (
    <Panel title="Result">
      <Stack gap={6}>
        {unplayable ? (
          <Text size="sm" c="dimmed">
            This browser cannot play the result. Download it, or clone the job with an output for the web.
          </Text>
        ) : (
          // biome-ignore lint/a11y/useMediaCaption: a render has no captions
          <video
            ref={player}
            className={classes.player}
            style={video ? { aspectRatio: video.width / video.height } : { height: 54 }}
            src={outputAddress(job)}
            aria-label="The result"
            controls
            playsInline
            preload="metadata"
            onError={() => setRefused(true)}
            // A browser that lacks the video codec plays the sound alone, without an error.
            onLoadedMetadata={({ currentTarget }) => setRefused(video !== null && currentTarget.videoWidth === 0)}
          />
        )}
        <FileLink name={result.fileName} address={outputAddress(job)} {...result} />
        <Loaded query={files} what="the side files">
          {(list) => (
            <>
              {list.slice(0, most).map((file) => (
                <FileLink
                  key={file.name}
                  {...file}
                  address={`/v1/jobs/${id}/files/${file.name.split("/").map(encodeURIComponent).join("/")}`}
                />
              ))}
              <ShowMore
                hidden={list.length - most}
                which="more files"
                show={() => setMost(most + 10 * FILES_AT_ONCE)}
              />
            </>
          )}
        </Loaded>
      </Stack>
    </Panel>
  );
}

function FileLink({
  name,
  address,
  bytes,
  sha256,
}: {
  name: string;
  address: string;
  bytes: number;
  sha256: string;
}): ReactElement {
  return (
    <Group justify="space-between" wrap="nowrap">
      <Anchor href={address} download size="sm" py={2} truncate title={`SHA-256 ${sha256}`}>
        {name}
      </Anchor>
      <Text size="sm" c="dimmed" flex="none">
        {amount(bytes, "B")}
      </Text>
    </Group>
  );
}
