import { AgentSettings, ApiSettings, readSettings } from "@framefarm/contracts";
import { expect } from "vitest";
import { createProgram } from "../../packages/cli/src/program.ts";

const SCHEMAS = {
  api: ApiSettings,
  worker: AgentSettings,
  stitcher: AgentSettings,
  migrate: ApiSettings.pick({ DATABASE_URL: true, STORAGE_URL: true }),
};
const S3_VARIABLES = ["AWS_ENDPOINT_URL", "AWS_REGION", "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"];

/** Puts a container's arguments and variables through the program's own parsers, and gives its settings. */
export function checkInvocation(args, environment, secrets) {
  const program = createProgram();
  for (const command of program.commands) command.action(() => {});
  program.parse(args, { from: "user" });
  const [ran] = args;
  const schema = SCHEMAS[ran];
  expect([...Object.keys(schema.shape), ...S3_VARIABLES]).toEqual(expect.arrayContaining(Object.keys(environment)));
  if (schema === AgentSettings) {
    for (const key of ["ADMIN_TOKEN", "VIEWER_TOKEN", "POSTGRES_PASSWORD"])
      expect(JSON.stringify(environment), `${ran} has ${key}`).not.toContain(secrets[key]);
    expect(environment).toMatchObject({ FRAMEFARM_WORKER_TOKEN: secrets.WORKER_TOKEN, REDIS_URL: secrets.REDIS_URL });
  }
  const settings = readSettings(schema, environment);
  // Probes and other containers do not come over loopback.
  if (ran !== "migrate") expect(settings.FRAMEFARM_HOST).toBe("0.0.0.0");
  return settings;
}
