import { PLAIN_FUNCTIONS } from "@framefarm/script";
import type { Filter } from "../filter.ts";
import type { FoundPlugin } from "./find.ts";
import { PluginError, type PluginName, pluginLabel } from "./manifest.ts";

export interface PluginFilter extends Filter {
  readonly plugin: FoundPlugin;
}

const isFromPlugin = (filter: Filter): filter is PluginFilter => "plugin" in filter;
const namesOf = ({ name, aliases }: Filter): string[] => [name, ...aliases];

/** The plugin of each name, in lower case. Throws if a name has two owners; one owner may overload it. */
export function pluginsByFunction(filters: readonly Filter[]): Map<string, FoundPlugin> {
  const owners = new Map<string, FoundPlugin>();
  if (!filters.some(isFromPlugin)) return owners;
  const ours = [...PLAIN_FUNCTIONS, ...filters.filter((filter) => !isFromPlugin(filter))];
  const builtIn = new Set(ours.flatMap(namesOf).map((name) => name.toLowerCase()));
  for (const filter of filters.filter(isFromPlugin)) {
    const { plugin } = filter;
    for (const name of namesOf(filter)) {
      const key = name.toLowerCase();
      const owner = owners.get(key) ?? plugin;
      if (builtIn.has(key)) throw new PluginError(`${pluginLabel(plugin)} defines ${name}, which is built in`);
      if (owner !== plugin) {
        throw new PluginError(`${pluginLabel(plugin)} and ${pluginLabel(owner)} both define ${name}; uninstall one`);
      }
      owners.set(key, plugin);
    }
  }
  return owners;
}

/** Functions that take code, or a function's name, as a string, which a script can put together from pieces. */
const TAKES_CODE =
  /^(eval|apply(range)?|import|addautoloaddir|animate|(internal)?functionexists|scriptclip|frameevaluate|conditional(filter|select)|writefile\w*|\w+sequence)$/;

export const takesCode = (key: string): boolean => TAKES_CODE.test(key);

/** "@scope/invert-neg" and "C:\plugins\libInvertNeg.dll" both become "invertneg". */
function stem(name: string): string {
  return name.toLowerCase().replace(/^(.*[\\/])?(lib|framefarm-)?|\.(dll|so|dylib)$|[^a-z0-9]/g, "");
}

/** Which of the installed plugins one script needs. */
export class PluginUse {
  private readonly owners: ReadonlyMap<string, FoundPlugin>;
  private readonly needed = new Set<FoundPlugin>();
  private loading = true;

  constructor(filters: readonly Filter[]) {
    this.owners = pluginsByFunction(filters);
  }

  /** By name. Once the script has loaded it is complete, and errs towards too many. */
  get used(): PluginName[] {
    return [...this.needed].map(({ name, version }) => ({ name, version })).sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Whether a name given to LoadPlugin is that of an installed package, or of one of its filters. */
  isInstalled(written: string): boolean {
    return [...this.owners].some(([key, { name }]) => [stem(key), stem(name)].includes(stem(written)));
  }

  /**
   * For each function that is looked up: to call it, to ask whether it exists or, when loading has ended, because
   * run-time code can reach its name.
   */
  noteLookup(key: string): void {
    if (this.owners.size === 0) return;
    const owner = this.owners.get(key);
    if (owner) this.needed.add(owner);
    else if (!this.loading && takesCode(key)) for (const plugin of this.owners.values()) this.needed.add(plugin);
  }

  endLoading(): void {
    this.loading = false;
  }
}
