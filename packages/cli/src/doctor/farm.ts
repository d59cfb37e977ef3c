import type { Environment } from "@framefarm/contracts";
import { readTrust, type Trust } from "@framefarm/contracts/certificates";
import { FarmClient } from "../farm/farm-client.ts";
import { type FarmAddress, findFarm, NoFarm } from "../farm/local-farm.ts";
import { type Finding, failed, ok, warning } from "./finding.ts";

const ANSWER_SECONDS = 10;

/** Each step needs the one before, so the first failure ends it. */
export async function* examineFarm(environment: Environment): AsyncGenerator<Finding> {
  let address: FarmAddress;
  let trust: Trust;
  try {
    [address, trust] = [findFarm(environment), readTrust(environment)];
  } catch (error) {
    const remedy = "Start one with `framefarm up`, or set FRAMEFARM_URL and FRAMEFARM_TOKEN.";
    if (error instanceof NoFarm) yield warning("farm", "there is none, which `render` does not need", remedy);
    else yield failed("farm", error, "Correct that variable; the farm's admin has its address and makes tokens.");
    return;
  }
  const signal = AbortSignal.timeout(ANSWER_SECONDS * 1000);
  const client = new FarmClient(address, signal, trust);
  const failure = (subject: string, error: unknown, remedy: string): Finding =>
    failed(subject, signal.aborted ? `${address.url} gave no answer within ${ANSWER_SECONDS} s` : error, remedy);

  const steps = [
    {
      subject: "farm",
      ask: () => client.requireHealth("healthz"),
      good: address.url,
      remedy: address.url.startsWith("https:")
        ? "Check FRAMEFARM_URL and that the farm runs. For a private authority, set FRAMEFARM_TLS_CA."
        : "Check FRAMEFARM_URL and that the farm runs; `framefarm up` starts one here.",
    },
    {
      subject: "farm's readiness",
      ask: () => client.requireHealth("readyz"),
      good: "database, queue and storage answer",
      remedy: "The API's log has the cause; check its DATABASE_URL, REDIS_URL and STORAGE_URL.",
    },
    {
      subject: "farm's token",
      ask: () => client.workers("worker"),
      good: "is accepted",
      remedy: "Have an admin run `framefarm token create NAME`, and put the secret in FRAMEFARM_TOKEN.",
    },
  ];
  for (const { subject, ask, good, remedy } of steps) {
    try {
      await ask();
      yield ok(subject, good);
    } catch (error) {
      yield failure(subject, error, remedy);
      return;
    }
  }

  for (const role of ["worker", "stitcher"] as const) {
    const subject = `farm's ${role}s`;
    try {
      const alive = await client.workers(role);
      const ready = alive.filter(({ draining, asideUntil }) => !draining && asideUntil === null).length;
      const remedy = alive.length > 0 ? "Run `framefarm workers resume ID`." : `Start one with \`framefarm ${role}\`.`;
      yield ready > 0
        ? ok(subject, `${ready} taking tasks`)
        : warning(subject, "none takes tasks, so jobs will wait", remedy);
    } catch (error) {
      yield failure(subject, error, "Try again; the API's log has the cause.");
    }
  }
}
