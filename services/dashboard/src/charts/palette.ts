import { useSyncExternalStore } from "react";
import type { Tone } from "../shell/marks.tsx";

export type Palette = (name: Tone | `${Tone}-fill` | "rule" | "text" | "sunken" | "surface") => string;

const SCHEME = "data-mantine-color-scheme";
const palettes = new Map<string | null, Palette>();

function watch(changed: () => void): () => void {
  const observer = new MutationObserver(changed);
  observer.observe(document.documentElement, { attributeFilter: [SCHEME] });
  return () => observer.disconnect();
}

function current(): Palette {
  const scheme = document.documentElement.getAttribute(SCHEME);
  const style = getComputedStyle(document.documentElement);
  const palette = palettes.get(scheme) ?? ((name) => style.getPropertyValue(`--ff-${name}`));
  palettes.set(scheme, palette);
  return palette;
}

/** The theme's colours, for canvases. It is another function in each theme, so that effects draw again. */
export function usePalette(): Palette {
  return useSyncExternalStore(watch, current);
}
