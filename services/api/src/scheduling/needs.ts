// A job has needs and a worker has offers, both as phrases. A worker may take a job if it offers all that it needs.

import { createHash } from "node:crypto";
import type { JobRequest, Plan, rpc } from "@framefarm/contracts";
import { z } from "zod";

export const Phrases = z.array(z.string());

const tagPhrase = (tag: string): string => `the tag ${tag}`;
export const pluginPhrase = (name: string, version?: string): string =>
  `the plugin ${name}${version === undefined ? "" : `@${version}`}`;

export function requestedNeeds({ tags = [], plugins = {} }: JobRequest): string[] {
  return [...tags.map(tagPhrase), ...Object.entries(plugins).map(([name, version]) => pluginPhrase(name, version))];
}

/** The reverse. Plugins that a probe found to be needed have no version, and are left out. */
export function requestOf(needs: readonly string[]): Pick<JobRequest, "tags" | "plugins"> {
  const tags = offered(needs, "tag");
  const plugins = needs.flatMap((need) => {
    const [, name, version] = /^the plugin (.[^@]*)@(.+)$/s.exec(need) ?? [];
    return name && version ? [[name, version] as const] : [];
  });
  return { ...(tags.length > 0 && { tags }), ...(plugins.length > 0 && { plugins: Object.fromEntries(plugins) }) };
}

/** What keeps all of a job's chunks on the very code that planned them. */
export function pinnedNeeds(build: string, plugins: Plan["plugins"]): string[] {
  const exactly = plugins.map(
    ({ name, version, digest }) => `${pluginPhrase(name, version)} with the digest ${digest}`,
  );
  return [`the build ${build}`, ...exactly];
}

export function offersOf({ build, tags, plugins }: rpc.Agent): string[] {
  const named = plugins.flatMap(({ name, version }) => [pluginPhrase(name), pluginPhrase(name, version)]);
  return [...tags.map(tagPhrase), ...named, ...pinnedNeeds(build, plugins)].sort();
}

export function crewOf(agent: rpc.Agent): string {
  const traits = JSON.stringify([agent.role, agent.memoryMb, offersOf(agent)]);
  return createHash("sha256").update(traits).digest("hex").slice(0, 12);
}

export function meets(offers: readonly string[], needs: readonly string[]): boolean {
  return needs.every((need) => offers.includes(need));
}

/** What the given kind of phrase names, among offers. */
export function offered(offers: readonly string[], kind: "tag" | "plugin" | "build"): string[] {
  const pattern = { tag: /^the tag (.+)/, plugin: /^the plugin (\S+@\S+)$/, build: /^the build (.+)/ }[kind];
  return offers.flatMap((offer) => pattern.exec(offer)?.[1] ?? []);
}
