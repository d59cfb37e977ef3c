-- With two indexes that start with the job, the planner may look for one task by reading all of its job's.
DROP INDEX "Task_jobId_state_rank_idx";
CREATE INDEX "Task_state_jobId_rank_idx" ON "Task" ("state", "jobId", "rank");
