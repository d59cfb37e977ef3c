import { PROFILE_LIMITS, ProfileReport, ProfileRow, sumProfile } from "@framefarm/contracts";
import { type JobChange, storable } from "../jobs/job-change.ts";

/** More than the JSON of a full report, with every character escaped. */
const LONGEST_REPORT = PROFILE_LIMITS.reportRows * (12 * PROFILE_LIMITS.name + 200);

/** A part is good without its profile, so one that cannot be read counts as empty. */
function rowsOf(json: string | undefined): ProfileRow[] {
  if (json === undefined || json.length > LONGEST_REPORT) return [];
  try {
    return ProfileReport.parse(JSON.parse(json));
  } catch {
    return [];
  }
}

const storableName = (name: string): string => storable(storable(name).slice(0, PROFILE_LIMITS.name));

/** The job's profile with those of a batch of reports added, by one statement. Undefined, by none, if they have none. */
export async function profileWith(
  { tx, job }: JobChange,
  reported: readonly (string | undefined)[],
): Promise<ProfileRow[] | undefined> {
  const added = sumProfile(reported.flatMap(rowsOf), PROFILE_LIMITS.jobRows).map((row) => ({
    ...row,
    file: row.file && storableName(row.file),
    filter: storableName(row.filter),
  }));
  if (added.length === 0) return undefined;
  const { profile } = await tx.job.findUniqueOrThrow({ where: { id: job.id }, select: { profile: true } });
  return sumProfile([...ProfileRow.array().parse(profile), ...added], PROFILE_LIMITS.jobRows);
}
