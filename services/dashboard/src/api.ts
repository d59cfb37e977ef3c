import type { Job, Problem, Worker } from "@framefarm/contracts/jobs";

async function get(path: string, token: string): Promise<Response> {
  const response = await fetch(`/v1${path}`, { headers: { authorization: `Bearer ${token}` } });
  if (response.ok) return response;
  const problem: Problem = await response.json();
  throw new Error(response.status === 401 ? "This token is not valid. Sign out and enter another." : problem.detail);
}

export async function readFarm(token: string): Promise<{ jobs: Job[]; workers: Worker[] }> {
  const [jobs, workers] = await Promise.all([get("/jobs", token), get("/workers", token)]);
  return { jobs: await jobs.json(), workers: await workers.json() };
}

/** Through a blob, because a plain link cannot carry the token in a header. */
export async function saveOutput(job: Job, token: string): Promise<void> {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await get(`/jobs/${job.id}/output`, token)).blob());
  link.download = job.result?.fileName ?? "";
  link.click();
  URL.revokeObjectURL(link.href);
}
