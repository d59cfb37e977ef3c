import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { api, body } from "../api/client.ts";
import { keys } from "../api/keys.ts";

const read = (id: string) => body(api.GET("/v1/jobs/{id}/profile", { params: { path: { id } } }));

export type Profile = Awaited<ReturnType<typeof read>>;

export function useProfile(id: string): UseQueryResult<Profile> {
  return useQuery({ queryKey: [...keys.details(id), "profile"], queryFn: () => read(id) });
}

export const totalSeconds = (profile: Profile): number => profile.reduce((sum, { seconds }) => sum + seconds, 0);

/** By line of the main script, with what it costs in the functions and imports that it calls. */
export function secondsByLine(profile: Profile): Map<number, number> {
  const lines = new Map<number, number>();
  for (const { scriptLine, seconds } of profile)
    if (scriptLine !== null) lines.set(scriptLine, (lines.get(scriptLine) ?? 0) + seconds);
  return lines;
}
