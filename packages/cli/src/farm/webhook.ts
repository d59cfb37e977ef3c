import { JobRequest } from "@framefarm/contracts/jobs";
import { UsageError } from "../exit.ts";

/** The secret comes from the environment, as other users of a machine can read a command's arguments. */
export function webhookTo(url: string, environment: NodeJS.ProcessEnv): JobRequest["webhook"] {
  const secret = environment.FRAMEFARM_WEBHOOK_SECRET;
  if (!secret)
    throw new UsageError(
      "--webhook needs FRAMEFARM_WEBHOOK_SECRET; make one with: echo whsec_$(openssl rand -base64 32)",
    );
  const { data, error } = JobRequest.shape.webhook.safeParse({ url, secret });
  const [issue] = error?.issues ?? [];
  if (issue)
    throw new UsageError(`${issue.path[0] === "url" ? "--webhook" : "FRAMEFARM_WEBHOOK_SECRET"}: ${issue.message}`);
  return data;
}
