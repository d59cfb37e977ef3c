import { Fault } from "@framefarm/script";
import type { FilterArgument, NamedArguments } from "../../call-filter.ts";

function literal(text: string): FilterArgument {
  if (/^[+-]?\d{1,18}$/.test(text)) return BigInt(text);
  if (/^[+-]?(\d{1,18}\.\d*|\.\d+)$/.test(text)) return Number(text);
  return /^(true|false)$/.test(text) ? text === "true" : undefined;
}

/** Reads text such as "nsize=0, nns=3". Names come out in lower case. */
export function namedArgumentsIn(text: string): NamedArguments {
  const items = text
    .toLowerCase()
    .split(",")
    .filter((item) => item.trim() !== "");
  return Object.fromEntries(
    items.map((item) => {
      const [name = "", written = "", ...more] = item.split("=").map((part) => part.trim());
      const value = literal(written);
      if (/^\w+$/.test(name) && value !== undefined && more.length === 0) return [name, value];
      throw new Fault(`must list numbers and booleans by name, such as "nsize=0, nns=3" (got "${text}")`);
    }),
  );
}
