import { ScriptOptions } from "@framefarm/contracts/jobs";
import {
  Clip,
  digestOf,
  type FilterHost,
  FRAME_KEY_BYTES,
  FrameKeys,
  type FrameRange,
  fileDigest,
  folderDigest,
  installedFontsDigest,
  type OpenScript,
  surveyVideo,
  type Video,
  type VideoSurvey,
  type Writer,
} from "@framefarm/core";
import { Fault } from "@framefarm/script";
import type { RenderRequest } from "./render-protocol.ts";

/** A survey takes 25 bytes and some microseconds a frame. This is 48 hours at 24 frames a second. */
const MOST_SURVEYED_FRAMES = 2 ** 22;

/**
 * Nobody can tell in advance whether run-time code will use the installed fonts or the data folder. So its keys end in
 * a digest of each, which a worker has to share only if the code does use it there.
 */
const [FONTS_FROM, DATA_FROM, KEY_END] = [40, 52, 64];

/** Whether frames go without keys of their own: they are more than their planned graphs, or too many. */
export const isKeyedByScript = ({ host, value }: OpenScript): boolean =>
  host.runTime.used || (value instanceof Clip && (value.video?.frames ?? 0) > MOST_SURVEYED_FRAMES);

/** What keys depend on besides the job. */
export interface KeyContext {
  readonly build: string;
  /** The digest of what the script wrote to files on loading, which is stored with every part. */
  readonly openingWrites: string;
  /** Feeds the watchdog. */
  readonly onActivity: () => void;
}

/** The keys of a job's chunks and sound. It must be made as soon as the script has loaded, so that all processes agree. */
export class JobKeys {
  private readonly host: FilterHost;
  private readonly frameKeys: FrameKeys;
  private readonly byScript: boolean;
  private readonly timed: boolean;
  /** In every key. */
  private readonly code: string;
  private readonly script: string;
  private machine: { readonly fonts: string; readonly data: string } | undefined;

  constructor(
    private readonly job: RenderRequest,
    opened: OpenScript,
    private readonly context: KeyContext,
  ) {
    const { script, assets, dataFolder } = job;
    const { host } = opened;
    const { surroundings, plugins } = host;
    this.frameKeys = new FrameKeys({ assets: new Set(assets.map(({ sha256 }) => sha256)), dataFolder });
    this.host = host;
    this.byScript = isKeyedByScript(opened);
    this.timed = surroundings.readTime || surroundings.mayReadTime;
    const digests = plugins.used.map(({ name }) => [name, job.plugins.find((found) => found.name === name)?.digest]);
    this.code = digestOf([context.build, digests, context.openingWrites]);
    const { utcOffsetMinutes, ...options } = ScriptOptions.parse(script.options);
    this.script = digestOf({
      text: script.text,
      path: script.path,
      options,
      range: script.options.range,
      // Of two names that differ only in case, their order decides.
      order: [Object.keys(options.variables ?? {}), Object.keys(options.pathMap ?? {})],
      assets: assets.map(({ name, sha256 }) => [name, sha256]),
      time: this.timed ? [script.submittedAt, utcOffsetMinutes] : undefined,
      fonts: surroundings.fontsFound.map((path) => path && fileDigest(path)),
      data: surroundings.usedDataFolder ? folderDigest(dataFolder, context.onActivity) : undefined,
    });
  }

  /** Of the frames of `video` in `range`. Undefined if they have no keys of their own. */
  survey(video: Video, { first, end }: FrameRange = { first: 0, end: video.frames }): VideoSurvey | undefined {
    if (this.byScript) return undefined;
    return surveyVideo(video.slice(first, end - first), this.frameKeys, this.host.engine, this.context.onActivity);
  }

  /** `writer` must have been made without this machine's path and threads. `survey` starts at frame `from`. */
  chunk(range: FrameRange, writer: Writer, findings: string | undefined, survey?: VideoSurvey, from = 0): string {
    if (!survey) return this.ofScript([range.first, range.end], writer, findings);
    const keys = survey.keys.subarray((range.first - from) * FRAME_KEY_BYTES, (range.end - from) * FRAME_KEY_BYTES);
    return digestOf([this.code, keys, writer.operation.params()]);
  }

  sound(writer: Writer, findings: string | undefined): string {
    return this.ofScript("sound", writer, findings);
  }

  private ofScript(part: unknown, writer: Writer, findings: string | undefined): string {
    const key = digestOf([this.code, this.script, findings, part, writer.operation.params()]);
    if (!this.byScript) return key;
    const { onActivity } = this.context;
    this.machine ??= { fonts: installedFontsDigest(onActivity), data: folderDigest(this.job.dataFolder, onActivity) };
    const { fonts, data } = this.machine;
    return key.slice(0, FONTS_FROM) + fonts.slice(FONTS_FROM, DATA_FROM) + data.slice(DATA_FROM);
  }

  /** Throws unless what the script has made so far, under the key `own`, may be stored under the key `planned`. */
  check(own: string, planned: string): void {
    const { readTime, fontsFound, usedDataFolder } = this.host.surroundings;
    const refuseUnlessEqual = (from: number, to: number, what: string): void => {
      if (own.slice(from, to) === planned.slice(from, to)) return;
      throw new Error(`this worker would not render what was planned, as it differs from the job's probe in ${what}`);
    };
    refuseUnlessEqual(0, this.byScript ? FONTS_FROM : KEY_END, "a font, the data folder, a plugin or the build");
    if (!this.byScript) return;
    if (fontsFound.length > 0) refuseUnlessEqual(FONTS_FROM, DATA_FROM, "its installed fonts or fontconfig's rules");
    if (usedDataFolder) refuseUnlessEqual(DATA_FROM, KEY_END, "the files of FRAMEFARM_DATA_DIR");
    if (readTime && !this.timed) {
      throw new Fault('the job\'s time is read only while frames are made; read it on loading too, as with Time("%S")');
    }
  }
}
