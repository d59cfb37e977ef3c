import type {
  CheckRequest,
  CLIP_HEADER,
  ClipDescription,
  FRAME_HEADER,
  PreviewRequest,
} from "@framefarm/contracts/previews";
import { useEffect, useState } from "react";
import { ApiError, api } from "../../api/client.ts";
import { latestOnly } from "./latest-only.ts";

// Importing the values would bring the schemas, and their library, into the page.
const CLIP: typeof CLIP_HEADER = "framefarm-clip";
const FRAME: typeof FRAME_HEADER = "framefarm-frame";
const RETRY_MS = 3000;

export interface Still {
  readonly image: ImageBitmap;
  readonly clip: ClipDescription;
  readonly frame: number;
  readonly milliseconds: number;
}

/** The call whose input is wanted too. */
export interface Cut {
  readonly name: string;
  readonly until: NonNullable<PreviewRequest["until"]>;
  /** The script without what sliders change in the call, which leaves its input as it is. */
  readonly rest: string;
}

export interface Preview {
  /** The last picture that came, even if a later request has failed. */
  readonly after?: Still;
  readonly before?: Still & { readonly name: string };
  readonly error?: Error;
  readonly beforeError?: Error;
  readonly loading: boolean;
}

interface Wish {
  readonly request: PreviewRequest;
  readonly cut: Cut | undefined;
}

async function fetchStill(request: PreviewRequest): Promise<Still> {
  const started = performance.now();
  const { data, response } = await api.POST("/v1/previews", { body: request, parseAs: "blob" });
  const described = response.headers.get(CLIP);
  if (!data || !described) throw new ApiError(502, "The farm sent no picture.");
  const clip: ClipDescription = JSON.parse(described);
  const image = await createImageBitmap(data, { colorSpaceConversion: "none", premultiplyAlpha: "none" });
  return { image, clip, frame: Number(response.headers.get(FRAME)), milliseconds: performance.now() - started };
}

/** Remembers its last picture, so that only the side that changed is fetched. */
function stillSource(): (key: unknown, request: PreviewRequest) => Promise<Still | Error> {
  let last: { key: string; still: Still } | undefined;
  return async (parts, request) => {
    const key = JSON.stringify(parts);
    try {
      if (last?.key !== key) last = { key, still: await fetchStill(request) };
      return last.still;
    } catch (error) {
      return error instanceof Error ? error : new Error(String(error));
    }
  };
}

export function usePreview(request: CheckRequest, frame: number, cut: Cut | undefined): Preview {
  const [shown, setShown] = useState<Omit<Preview, "loading"> & { wish?: Wish }>({});
  const [wish, setWish] = useState<Wish>();
  const [ask] = useState(() => {
    const [afterSource, beforeSource] = [stillSource(), stillSource()];
    return latestOnly(async (wish: Wish | undefined) => {
      if (!wish) return setShown({});
      const { request, cut } = wish;
      const after = await afterSource(request, request);
      if (after instanceof Error) return setShown((last) => ({ ...last, error: after, wish }));
      if (!cut) return setShown({ after, wish });
      const before = await beforeSource([{ ...request, script: cut.rest }, cut.until], {
        ...request,
        until: cut.until,
      });
      if (before instanceof Error) return setShown({ after, beforeError: before, wish });
      return setShown({ after, before: { ...before, name: cut.name }, wish });
    });
  });

  useEffect(() => {
    const next = request.script.trim() === "" ? undefined : { request: { ...request, frame }, cut };
    setWish(next);
    ask(next);
  }, [ask, request, frame, cut]);
  useEffect(() => () => ask(undefined), [ask]);
  useEffect(() => {
    const failure = shown.error ?? shown.beforeError;
    if (shown.wish !== wish || !(failure instanceof ApiError && failure.passing)) return undefined;
    const timer = setTimeout(() => ask(wish), RETRY_MS);
    return () => clearTimeout(timer);
  }, [ask, shown, wish]);
  return { ...shown, loading: shown.wish !== wish };
}
