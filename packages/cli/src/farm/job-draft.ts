import { basename, dirname, relative } from "node:path";
import { type JobRequest, MOST_SIDE_FILES } from "@framefarm/contracts/jobs";
import { excerpt, requireClip, type SideWrite, sideFileName } from "@framefarm/core";
import { type ScriptOptions, withLocalScript } from "../local-script.ts";
import { asUsage, type Encoding } from "../output-target.ts";

export interface JobDraft {
  readonly request: JobRequest;
  /** The files to upload, by the names that the job gives them. */
  readonly uploads: ReadonlyMap<string, string>;
  /** Where a render on this machine would put each file that the script writes, and whether it would empty it first. */
  readonly sideFiles: ReadonlyMap<string, Pick<SideWrite, "path" | "replace">>;
}

/** Evaluates a script, which is the only way to learn which files it opens. Nothing is written. */
export function draftJob(file: string, options: ScriptOptions & Encoding): Promise<JobDraft> {
  const writes: SideWrite[] = [];
  return withLocalScript(
    file,
    { ...options, onWrite: (write) => writes.push(write) },
    ({ value, source, libraries, host }) => {
      const clip = requireClip(value);
      const { video } = asUsage(() => excerpt(clip, options.frames, options.zone));
      // Run-time scripts may open files too; those of the first frame come along.
      if (video?.frames && host.runTime.used) video.frame(0);
      const nameOf = (path: string): string => relative(dirname(source.path), path);
      const sideFiles = new Map<string, Pick<SideWrite, "path" | "replace">>();
      for (const { path, replace } of writes) {
        const name = sideFileName(source.path, path);
        sideFiles.set(name, { path, replace: replace || (sideFiles.get(name)?.replace ?? false) });
      }
      for (const series of host.runTime.fileSeries) {
        for (const path of series()) {
          if (sideFiles.size >= MOST_SIDE_FILES) break;
          sideFiles.set(sideFileName(source.path, path), { path, replace: true });
        }
      }
      const request = {
        script: source.text,
        scriptPath: source.path,
        name: basename(source.path),
        includes: libraries.map(({ path }) => nameOf(path)),
        variables: Object.fromEntries(options.set ?? []),
        pathMap: Object.fromEntries(options.map ?? []),
        plugins: Object.fromEntries(host.plugins.used.map(({ name, version }) => [name, version])),
        encoding: options.encoding,
        utcOffsetMinutes: host.utcOffsetMinutes,
      };
      return {
        request,
        sideFiles,
        uploads: new Map([...host.files.used.values()].map(({ path, diskPath }) => [nameOf(path), diskPath])),
      };
    },
  );
}
