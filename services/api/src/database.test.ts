import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createLogger } from "@framefarm/contracts";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startPostgres } from "../../../packages/cli/src/embedded/postgres.ts";
import { ROOT } from "../../../tests/support/command.ts";
import { folderWith } from "../../../tests/support/folders.ts";
import { openDatabase } from "./database.ts";

const COLUMN_TYPES = {
  String: "text",
  Int: "int4",
  BigInt: "int8",
  Boolean: "bool",
  Bytes: "bytea",
  Json: "jsonb",
  Float: "float8",
};
const schema = readFileSync(join(ROOT, "prisma/schema.prisma"), "utf8");
const blocks = (kind) =>
  [...schema.matchAll(new RegExp(`^${kind} (\\w+) \\{\\n([^}]*)\\}`, "gm"))].map(([, name, body]) => ({
    name,
    lines: body
      .split("\n")
      .map((line) => line.trim())
      .filter((line) => line && !line.startsWith("//")),
  }));

let postgres;
let db;
beforeAll(async () => {
  postgres = await startPostgres(join(folderWith(), "postgres"));
  // Two at once, as replicas start.
  const both = await Promise.all([1, 2].map(() => openDatabase(postgres.url, createLogger("test", "error"))));
  await both[1].$disconnect();
  db = both[0];
});
afterAll(async () => {
  await db?.$disconnect();
  await postgres?.stop();
});

const rows = async (sql) => (await db.$queryRawUnsafe(sql)).map(({ row }) => row).sort();

test("the migrations make the columns of the schema", async () => {
  const models = blocks("model");
  const declared = models.flatMap(({ name: table, lines }) =>
    lines.flatMap((line) => {
      const [, column, type, optional] = /^(\w+) +(\w+)(\?)?/.exec(line) ?? [];
      if (!column || models.some(({ name }) => name === type)) return [];
      const native = /@db\.(\w+)/.exec(line)?.[1].toLowerCase() ?? COLUMN_TYPES[type] ?? type;
      return `${table}.${column} ${native} ${optional ? "YES" : "NO"} ${line.includes("@default")}`;
    }),
  );
  const made = await rows(`
    SELECT table_name || '.' || column_name || ' ' || udt_name || ' ' || is_nullable || ' ' || (column_default IS NOT NULL) AS row
    FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> 'migrations'`);
  expect(made).toEqual(declared.sort());
});

test("the migrations make the indexes of the schema", async () => {
  const declared = blocks("model").flatMap(({ name, lines }) =>
    lines.flatMap((line) => {
      const [, kind, columns = line.split(" ")[0]] = /@(id|unique|index)\b(?:\(\[(.*)\]\))?/.exec(line) ?? [];
      return kind ? `${name} (${columns}) ${kind !== "index"}` : [];
    }),
  );
  const made = await rows(`
    SELECT tablename || ' ' || replace(substring(indexdef FROM '\\(.*'), '"', '') || ' ' || (indexdef LIKE '%UNIQUE%') AS row
    FROM pg_indexes WHERE schemaname = 'public' AND tablename <> 'migrations'`);
  expect(made).toEqual(declared.sort());
});

test("the migrations make the enums of the schema", async () => {
  const made = await rows(`
    SELECT typname || '.' || enumlabel AS row FROM pg_enum JOIN pg_type ON enumtypid = pg_type.oid
    WHERE typnamespace = 'public'::regnamespace`);
  expect(made).toEqual(
    blocks("enum")
      .flatMap(({ name, lines }) => lines.map((value) => `${name}.${value}`))
      .sort(),
  );
});
