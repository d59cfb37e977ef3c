export interface Parameter {
  readonly name: string;
  readonly type: string;
  readonly optional: boolean;
  /** A call may give it by name. */
  readonly named: boolean;
  /** It gathers a run of arguments. */
  readonly repeated?: boolean;
  readonly default?: boolean | number | string;
  readonly min?: number;
  readonly max?: number;
  readonly choices?: readonly string[];
  /** Why it changes nothing. */
  readonly inert?: string;
  readonly refused?: boolean;
}

export interface Signature {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  /** A filter gives a clip and a plain function a value; what a script's own function gives is not known. */
  readonly returns: "clip" | "value" | undefined;
  readonly parameters: readonly Parameter[];
}

/** Overloads by lower-case name. */
export type Catalog = ReadonlyMap<string, readonly Signature[]>;

export function catalogOf(signatures: readonly Signature[]): Catalog {
  const catalog = new Map<string, Signature[]>();
  for (const signature of signatures) {
    for (const name of [signature.name, ...(signature.aliases ?? [])]) {
      catalog.set(name.toLowerCase(), [...(catalog.get(name.toLowerCase()) ?? []), { ...signature, name }]);
    }
  }
  return catalog;
}

/** As the reference writes it: `float "sat" = 1`. */
export function describeParameter({ name, type, optional, repeated, default: fallback }: Parameter): string {
  const value = fallback === undefined ? "" : ` = ${JSON.stringify(fallback)}`;
  return `${type}${repeated ? "…" : ""} ${optional ? `"${name}"` : name}${value}`;
}

/** The values that it takes, or why it takes none; empty if the type says it all. */
export function describeValues({ min, max, choices, inert, refused }: Parameter): string {
  if (refused) return "not supported";
  if (inert) return `no effect: ${inert}`;
  if (choices) return choices.map((choice) => `"${choice}"`).join(", ");
  if (min !== undefined) return max === undefined ? `at least ${min}` : `${min} to ${max}`;
  return max === undefined ? "" : `at most ${max}`;
}
