import type { FilterEntry, FilterParameter } from "@framefarm/contracts";
import { describeFilter, type FilterFamilies, findPlugins, loadPlugins } from "@framefarm/core";
import { FILTER_FAMILIES, FILTERS } from "@framefarm/filters";
import { FUNCTION_FAMILIES, suggestion } from "@framefarm/script";
import { say } from "../exit.ts";
import { type JsonOption, print, printJson, table } from "../terminal/printing.ts";

const namesOf = ({ name, aliases }: FilterEntry): string[] => [name, ...aliases];

const entriesOf = (families: FilterFamilies, kind: FilterEntry["kind"]): FilterEntry[] =>
  Object.entries(families).flatMap(([family, filters]) =>
    filters.map((filter) => ({ ...describeFilter(filter), family, kind })),
  );

/** Needs no farm: these are the filters of this build, and of the plugins that are installed here. */
export async function filters(name: string | undefined, { json }: JsonOption): Promise<void> {
  const installed = await loadPlugins(findPlugins(process.env.FRAMEFARM_PLUGINS), FILTERS);
  const all = [
    ...entriesOf(FILTER_FAMILIES, "filter"),
    ...entriesOf(FUNCTION_FAMILIES, "function"),
    ...installed.flatMap((filter) => entriesOf({ [filter.plugin.name]: [filter] }, "plugin")),
  ];
  if (name === undefined) return json ? printJson(all) : print(byFamily(all));

  const word = name.toLowerCase();
  const named = all.filter((entry) => namesOf(entry).some((known) => known.toLowerCase() === word));
  if (named.length > 0) return json ? printJson(named) : print(named.map(describe).join("\n\n"));

  const missing = `there is no filter or function named '${name}'.${suggestion(name, all.flatMap(namesOf))}`;
  const related = all.filter((entry) =>
    [...namesOf(entry), entry.family, entry.summary].some((text) => text.toLowerCase().includes(word)),
  );
  if (related.length === 0) throw new Error(missing);
  say(`These mention "${name}"; none has that name.`);
  if (json) printJson(related);
  else print(table([...new Map(related.toReversed().map(({ name, summary }) => [name, summary]))].reverse()));
}

function wrapped(words: readonly string[], indent: string): string {
  const columns = process.stdout.columns || 100;
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < columns - 1) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(indent + word);
  }
  return lines.join("\n");
}

function byFamily(entries: readonly FilterEntry[]): string {
  const families = new Map<string, Set<string>>();
  for (const { family, name } of entries) families.set(family, (families.get(family) ?? new Set()).add(name));
  return [...families].map(([family, names]) => `${family}\n${wrapped([...names], "  ")}`).join("\n\n");
}

function describe({ name, aliases, family, summary, parameters }: FilterEntry): string {
  const declared = parameters.map(
    ({ type, repeated, optional, name }) => `${type}${repeated ? "..." : ""} ${optional ? `"${name}"` : name}`,
  );
  const also = aliases.length > 0 ? ` Also called ${aliases.join(", ")}.` : "";
  const rows = parameters.map((parameter) => [`  ${parameter.name}`, parameter.type, remarks(parameter)]);
  const parts = [`${name}(${declared.join(", ")})`, wrapped(`${summary}${also} (${family})`.split(" "), "  ")];
  return [...parts, ...(rows.length > 0 ? ["", table(rows)] : [])].join("\n");
}

function remarks({ optional, default: fallback, min, max, choices, inert, refused }: FilterParameter): string {
  if (inert) return `has no effect: ${inert}`;
  const shown = typeof fallback === "number" ? +fallback.toFixed(6) : JSON.stringify(fallback);
  return [
    fallback === undefined ? (optional ? "optional" : "required") : `default ${shown}`,
    refused && "other values are not supported",
    min !== undefined && (max === undefined ? `at least ${min}` : `${min} to ${max}`),
    min === undefined && max !== undefined && `at most ${max}`,
    choices?.map((word) => `"${word}"`).join(", "),
  ]
    .filter(Boolean)
    .join("; ");
}
