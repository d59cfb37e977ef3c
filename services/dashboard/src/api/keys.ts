/** The keys of what the farm's events keep fresh. Each is also the prefix of the queries below it. */
export const keys = {
  farm: ["farm"],
  jobLists: ["farm", "jobs"],
  counts: ["farm", "counts"],
  agents: (kind: "workers" | "stitchers") => ["farm", kind],
  job: (id: string) => ["farm", "job", id],
  /** The timeline, log and other parts of a job that are too large for its events. */
  details: (id: string) => ["farm", "details", id],
} as const;
