import type { Filter } from "./filter.ts";

type Slot = Filter["slots"][number];

/** A declaration as plain data, for editors. */
export interface DescribedFilter extends Pick<Filter, "name" | "summary"> {
  readonly aliases: string[];
  readonly parameters: (Omit<Slot, "read" | "atLeast" | "default" | "choices"> & {
    readonly repeated: boolean;
    readonly default?: boolean | number | string;
    readonly choices?: string[];
  })[];
}

/** JSON has no infinity. */
const finite = (value: number | undefined): number | undefined => (Number.isFinite(value) ? value : undefined);

export function describeFilter({ name, aliases, summary, slots }: Filter): DescribedFilter {
  const parameters = slots.map(({ read: _, atLeast, default: fallback, choices, min, max, ...facts }) => ({
    ...facts,
    repeated: atLeast !== undefined,
    default: typeof fallback === "string" || typeof fallback === "boolean" ? fallback : finite(Number(fallback)),
    choices: choices && [...choices],
    min: finite(min),
    max: finite(max),
  }));
  return { name, aliases: [...aliases], summary, parameters };
}
