import { useMemo } from "react";

/** The same object for as long as its content is the same, so that effects run only for a real change. */
export function useStable<Plain>(value: Plain): Plain {
  const text = JSON.stringify([value ?? null]);
  return useMemo((): Plain => JSON.parse(text)[0] ?? undefined, [text]);
}
