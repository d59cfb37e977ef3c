import { resolve } from "node:path";
import { withoutSecrets } from "@framefarm/contracts/secrets";
import { examineEngine } from "../doctor/engine.ts";
import { examineFarm } from "../doctor/farm.ts";
import type { Finding } from "../doctor/finding.ts";
import { examineMachine, examineNode } from "../doctor/machine.ts";
import { defaultDataFolder } from "../folders.ts";
import { type JsonOption, oneLine, print, printJson } from "../terminal/printing.ts";
import { counted } from "../terminal/quantities.ts";

const SUBJECT_COLUMNS = 19;

async function* examine(data: string): AsyncGenerator<Finding> {
  yield examineNode(process.versions.node);
  yield* examineEngine();
  yield* examineMachine(process.env, data);
  yield* examineFarm(process.env);
}

export async function doctor({ data = defaultDataFolder(), json }: JsonOption & { data?: string }): Promise<void> {
  // SVT-AV1 prints an error when it is closed without having had a frame.
  process.env.SVT_LOG ??= "0";
  const findings: Finding[] = [];
  for await (const found of examine(resolve(data))) {
    const finding = { ...found, detail: withoutSecrets(found.detail) };
    findings.push(finding);
    if (!json) print(describe(finding));
  }
  const failures = findings.filter(({ status }) => status === "failed");
  if (json) printJson({ ok: failures.length === 0, findings });
  if (failures.length > 0)
    throw new Error(
      `${counted(failures.length, "check")} failed: ${failures.map(({ subject }) => subject).join(", ")}`,
    );
}

function describe({ subject, status, detail, remedy }: Finding): string {
  const head = `${(status === "ok" ? status : status.toUpperCase()).padEnd(7)}  ${subject.padEnd(SUBJECT_COLUMNS)} `;
  return head + oneLine(detail) + (remedy ? `\n${" ".repeat(head.length)}→ ${remedy}` : "");
}
