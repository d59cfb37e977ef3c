import type { Builtin, Host } from "./builtin.ts";
import { Fault, ScriptError } from "./errors.ts";
import type { ScriptFiles } from "./files.ts";
import { CONSTANTS, PLAIN_FUNCTIONS } from "./functions/index.ts";
import { settingOf } from "./machine.ts";
import { type NameUse, NameUses } from "./name-uses.ts";
import { parse } from "./parser.ts";
import { slotNamed } from "./signature.ts";
import type { Position, Source } from "./source.ts";
import { suggestion } from "./suggestion.ts";
import type { Expression } from "./syntax.ts";

export interface NameOptions<H extends Host> {
  /** Functions besides the language's own. */
  readonly builtins: readonly Builtin<H>[];
  /** `readText` may throw a Fault for a file that exists and is not at hand. */
  readonly files: Pick<ScriptFiles, "require" | "readText">;
  /** Run before the script. */
  readonly libraries?: readonly Source[];
  /** Further names that exist: the job's variables, or the filters of plugins that are installed elsewhere. */
  readonly known?: Iterable<string>;
}

export interface Lack {
  /** As the script writes it. */
  readonly name: string;
  readonly message: string;
  readonly at: Position;
  /** The script cannot run to its end without it. Otherwise it stands under a condition, and may never be reached. */
  readonly certain: boolean;
}

export interface Lacks {
  /** Each name once. Empty unless `complete`. */
  readonly names: readonly Lack[];
  readonly files: readonly Lack[];
  /** False if the script loads code that could not be read, and that might define any name. */
  readonly complete: boolean;
}

/** Variables that the engine and the source filters set; the latter may put a prefix before them. */
const SET_BY_FILTERS = /^(last|current_frame|planestats_\w+)$|ff(sar|color_|crop_|channel_|pict_|vfr_|var_)/;
/** Their strings name what the script tests for, or has set. */
const NAMES_IN_STRINGS = /^((internal)?functionexists|varexist|conditionalreader)$/;
/** In a string that may be run as code. */
const DEFINITION = /\bfunction\s+(\w+)|\b(\w+)\s*=(?!=)/gi;
/** A suggestion compares a name with all known ones. */
const MOST_SUGGESTIONS = 100;

/**
 * Finds, without running a script, every name in it that nothing defines and every file that it names by a literal and
 * lacks. It follows Import, and calls into the functions of imported files. Throws a ScriptError for bad syntax.
 */
export function unknownNames<H extends Host>(script: Source, options: NameOptions<H>): Lacks {
  const survey = new Survey(options);
  for (const library of options.libraries ?? []) survey.load(library, true);
  survey.load(script, true);
  return survey.finish(script);
}

interface Unit {
  readonly source: Source;
  readonly names: NameUses;
}

class Survey<H extends Host> {
  /** Spellings by name in lower case. */
  private readonly defined = new Map<string, string>();
  private readonly readers = new Map<string, Builtin<H>[]>();
  private readonly functions = new Map<string, Unit[]>();
  private readonly reached = new Map<Unit, boolean>();
  private readonly loaded = new Set<string | undefined>();
  private readonly files = new Map<string, Lack>();
  private complete = true;
  /** Eval of a computed string can set variables of any name. */
  private evaluates = false;
  private movedFolder = false;

  constructor(private readonly options: NameOptions<H>) {
    for (const builtin of [...PLAIN_FUNCTIONS, ...options.builtins]) {
      for (const name of [builtin.name, ...builtin.aliases]) {
        const key = this.define(name);
        if (builtin.slots.some(({ file }) => file)) this.readers.set(key, [...(this.readers.get(key) ?? []), builtin]);
      }
    }
    for (const name of [...CONSTANTS.map(([key]) => key), ...(options.known ?? [])]) this.define(name);
  }

  load(source: Source, certain: boolean): void {
    if (this.loaded.has(source.path)) return;
    this.loaded.add(source.path);
    const { body, functions } = parse(source);
    for (const { name = "", body, slots } of functions) {
      const key = this.define(name);
      this.functions.set(key, [...(this.functions.get(key) ?? []), { source, names: new NameUses(body, slots) }]);
    }
    this.reach({ source, names: new NameUses(body) }, certain);
  }

  finish(script: Source): Lacks {
    // Run-time code calls functions by names in strings, so the script's own are all looked at.
    for (const unit of [...this.functions.values()].flat()) if (unit.source === script) this.reach(unit, false);
    for (const [{ names }] of this.reached) {
      for (const { name, caught } of names.uses)
        if (!caught) for (const unit of this.functions.get(name.toLowerCase()) ?? []) this.reach(unit, false);
    }
    for (const { names } of [...this.reached.keys(), ...[...this.functions.values()].flat()])
      for (const name of names.variables) if (!this.defined.has(name)) this.define(name);
    return { names: this.complete ? this.unknown() : [], files: [...this.files.values()], complete: this.complete };
  }

  private unknown(): Lack[] {
    const lacks = new Map<string, Lack>();
    for (const [{ source, names }, reached] of this.reached) {
      for (const { name, offset, args, caught, certain } of names.uses) {
        const key = name.toLowerCase();
        if (caught || this.defined.has(key) || (!args && (this.evaluates || SET_BY_FILTERS.test(key)))) continue;
        const sure = reached && certain && !this.evaluates;
        if (lacks.has(key) && (lacks.get(key)?.certain || !sure)) continue;
        const hint = lacks.size < MOST_SUGGESTIONS ? suggestion(name, this.defined.values()) : "";
        const message = args ? `There is no function named '${name}'.` : `I don't know what '${name}' means.`;
        lacks.set(key, { name, message: message + hint, at: { source, offset }, certain: sure });
      }
    }
    return [...lacks.values()];
  }

  private define(name: string): string {
    const key = name.toLowerCase();
    this.defined.set(key, name);
    return key;
  }

  private reach(unit: Unit, certain: boolean): void {
    if (this.reached.has(unit)) return;
    this.reached.set(unit, certain);
    for (const use of unit.names.uses) this.follow({ ...use, certain: certain && use.certain }, unit.source);
  }

  private follow(use: NameUse, source: Source): void {
    const key = use.name.toLowerCase();
    const values = (use.args ?? []).map(({ value }) => value);
    const texts = values.flatMap((value) => literalText(value) ?? []);
    if (NAMES_IN_STRINGS.test(key)) for (const text of texts) this.define(text);
    if (key === "eval") {
      this.evaluates ||= texts.length === 0;
      // Pieces of the code may stand anywhere in the file.
      const code = texts.length === 0 ? source.text : texts.join("\n");
      for (const [, name, variable] of code.matchAll(DEFINITION)) this.define(name ?? variable ?? "");
      if (texts.some((text) => /\b(import|addautoloaddir)\b/i.test(text))) this.complete = false;
    }
    if (key === "setworkingdir") this.movedFolder = true;
    if (key === "addautoloaddir" || (key === "import" && (this.movedFolder || use.method))) this.complete = false;
    if (this.movedFolder || this.functions.has(key)) return;
    for (const value of this.fileArguments(use)) {
      const written = literalText(value);
      const found = written !== undefined && this.exists(written, { source, offset: value.offset }, use);
      if (key !== "import") continue;
      if (found) this.import(written, source, use);
      else this.complete = false;
    }
  }

  /** Those given by name, and those by position where the file comes first or right after the clip of a method. */
  private fileArguments({ name, args = [], method }: NameUse): Expression[] {
    const overloads = this.readers.get(name.toLowerCase()) ?? [];
    const chosen = args.filter((argument, i) =>
      overloads.some(({ slots }) => {
        if (argument.name !== undefined) return slots[slotNamed(slots, argument.name)]?.file;
        const first = slots[slots[0]?.type === "clip" ? 1 : 0];
        return (
          first?.file && (!method || first !== slots[0]) && (i === 0 || (first === slots[0] && first.atLeast === 1))
        );
      }),
    );
    return chosen.map(({ value }) => value);
  }

  private exists(written: string, at: Position, { certain, caught }: NameUse): boolean {
    try {
      this.options.files.require(written, settingOf(at.source).folder);
      return true;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (written !== "" && !caught && !this.files.get(written)?.certain)
        this.files.set(written, { name: written, message: error.message, at, certain });
      return false;
    }
  }

  private import(written: string, from: Source, { certain }: NameUse): void {
    try {
      this.load(this.options.files.readText(written, settingOf(from).folder), certain);
    } catch (error) {
      if (!(error instanceof Fault || (error instanceof ScriptError && !certain))) throw error;
      this.complete = false;
    }
  }
}

function literalText(node: Expression): string | undefined {
  return node.kind === "literal" && typeof node.value === "string" ? node.value : undefined;
}
