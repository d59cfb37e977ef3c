import type { ChainStage, KernelName, KernelParams } from "@framefarm/native";
import { type CallSite, switchSite } from "./call-site.ts";
import { type Operation, Picture } from "./frame.ts";

/** Each keeps the size, and makes a pixel from that pixel alone. */
const LINKS: readonly KernelName[] = ["lookup", "clamp", "affine", "turnChroma"];
/** A script may chain thousands, and each link lists those before it. */
const LONGEST = 16;

/** The operations that have been applied to integer samples, each with the links that it stands for. */
const chains = new WeakMap<Operation, readonly Operation[]>();

/**
 * Applies an operation to pictures of integer samples. Links that follow each other become one task, in which all that
 * maps a sample to a sample is one table for each plane. The pixels are the same. A picture within the chain that is
 * also used elsewhere is computed for both.
 */
export function chaining(operation: Operation): (input: Picture) => Picture {
  if (!LINKS.includes(operation.kernel)) return (input) => new Picture(operation, [input]);
  const link = remembering(operation);
  chains.set(link, [link]);
  const longer = new WeakMap<Operation, Operation>();
  return (input) => {
    const before = chains.get(input.operation);
    if (!before || before.length === LONGEST) return new Picture(link, [input]);
    let chain = longer.get(input.operation);
    if (!chain) {
      chain = chainOf([...before, link]);
      longer.set(input.operation, chain);
    }
    const outer = switchSite(chain.site);
    const picture = new Picture(chain, input.inputs);
    switchSite(outer);
    return picture;
  };
}

/** A run-time script makes a new chain for every frame, mostly of old links. Their tables stay while they are used. */
function remembering(operation: Operation): Operation {
  let kept: WeakRef<ReturnType<Operation["params"]>> | undefined;
  return {
    ...operation,
    params: () => {
      const params = kept?.deref() ?? operation.params();
      kept = new WeakRef(params);
      return params;
    },
  };
}

function chainOf(links: readonly Operation[]): Operation {
  const chain: Operation = { kernel: "chain", params: () => ({ stages: stagesOf(links) }), site: siteOf(links) };
  chains.set(chain, links);
  return chain;
}

/** The last call, under the names of all. */
function siteOf(links: readonly Operation[]): CallSite | undefined {
  const last = links.at(-1)?.site;
  return last && { ...last, filter: [...new Set(links.flatMap(({ site }) => site?.filter ?? []))].join("+") };
}

const is = <Name extends KernelName>(link: Operation, kernel: Name): link is Operation<Name> => link.kernel === kernel;

/** Each plane collects its maps, until a link needs its samples. */
function stagesOf(links: readonly Operation[]): ChainStage[] {
  const stages: ChainStage[] = [];
  const open = new Map<number, ChainStage["steps"][number][]>();
  for (const link of links) {
    if (is(link, "turnChroma")) {
      for (const plane of [1, 2]) open.delete(plane);
      stages.push({ steps: [{ kernel: link.kernel, params: link.params() }] });
    } else if (is(link, "lookup") || is(link, "clamp") || is(link, "affine")) {
      const params: KernelParams["lookup" | "clamp" | "affine"] = link.params();
      for (const [plane, map] of params.planes.entries()) {
        if (!map) continue;
        const step = { kernel: link.kernel, params: { ...params, planes: [map] } };
        const dithers = "dither" in map && map.dither !== undefined;
        const steps = (!dithers && open.get(plane)) || [];
        if (steps.push(step) === 1) stages.push({ plane, steps, mapsSamples: !dithers });
        if (dithers) open.delete(plane);
        else open.set(plane, steps);
      }
    }
  }
  return stages;
}
