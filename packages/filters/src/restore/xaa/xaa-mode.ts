import { Fault } from "@framefarm/script";

/** Single rate, double rate or double image. */
export type Method = "sr" | "dr" | "di";

export interface Antialiasing {
  readonly method: Method;
  readonly horizontal: boolean;
  readonly vertical: boolean;
  readonly passes: number;
  /** In lower case. */
  readonly type: string;
  /** Empty if there is none. */
  readonly sclip: string;
}

/** The defaults that a preset may change. */
const DEFAULTS = { uscl: "Spline36", csharp: 0, cstr: -1, mask: 1, mtype: "TEMmod", mthr: 8, chroma: 0 };
type Defaults = typeof DEFAULTS;

export interface Mode {
  /** Absent for "null". */
  readonly antialiasing?: Antialiasing;
  readonly defaults: Defaults & { readonly ss: number };
}

const EVERYWHERE = { mask: 0, chroma: 1 };
const MRDAA = { ...EVERYWHERE, uscl: "nnedi3", csharp: 2, cstr: 1 };

/** The presets, and the double-rate modes of version 1.1. */
const SHORTHANDS = new Map<string, readonly [mode: string, changes?: Partial<Defaults>]>([
  ["maa2", ["sr sangnom2", { mtype: "sobel", mthr: 7 }]],
  ["daa", ["drv nnedi3", { ...EVERYWHERE, csharp: 1 }]],
  ["mrdaa", ["null", MRDAA]],
  ["mrdaalame", ["null", MRDAA]],
  ["santiag", ["di2 nnedi3", EVERYWHERE]],
  ["dnnedi3", ["drv nnedi3"]],
  ["deedi3", ["drv eedi3"]],
  ["deedi3+dnnedi3", ["drv eedi3 nnedi3"]],
]);

const GRAMMAR = /^(sr|dr|di)?[ _+-]?([hvb])?[ _+-]?([1-9])?[ _+-]?(sangnom2|nnedi3ocl|nnedi3|eedi3|eedi2)[ _+-]?(.*)$/;

export function modeNamed(text: string): Mode {
  const given = text.trim().toLowerCase().replace(/\s+/g, " ");
  const [spelt, changes] = SHORTHANDS.get(given) ?? [given];
  const defaults = { ...DEFAULTS, ...changes, ss: 2 };
  if (spelt === "null") return { defaults };
  const [, prefix, direction, passes = "1", type, sclip = ""] = GRAMMAR.exec(spelt) ?? [];
  if (!type) {
    throw new Fault(
      `must be "null", "maa2", "daa", "Mrdaa", "santiag" or "[sr|dr|di][h|v|b][1-9] TYPE [SCLIP]", where TYPE is SangNom2, nnedi3, nnedi3ocl, eedi3 or eedi2 (got "${text}")`,
    );
  }
  const method = prefix === "dr" || prefix === "di" ? prefix : "sr";
  return {
    antialiasing: {
      method,
      horizontal: direction !== "v",
      vertical: direction !== "h",
      passes: Number(passes),
      type,
      sclip,
    },
    defaults: { ...defaults, ss: method === "sr" ? 2 : 1 },
  };
}
