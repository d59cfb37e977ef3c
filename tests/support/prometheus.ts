import { readFileSync } from "node:fs";
import { parser } from "@prometheus-io/lezer-promql";
import { parse } from "yaml";
import { ROOT } from "./command.ts";

export const monitoringFile = (name) => parse(readFileSync(`${ROOT}monitoring/${name}`, "utf8"));
export const alertRules = () => monitoringFile("alerts.yml").groups.flatMap(({ rules }) => rules);

/** Those of the rules and the dashboard. A legend's labels are given as a grouping around its query. */
export function shippedQueries() {
  const targets = monitoringFile("dashboard.json").panels.flatMap(({ targets = [] }) => targets);
  const drawn = targets.map(({ expr, legendFormat }) => {
    const labels = [...legendFormat.matchAll(/{{(\w+)}}/g)].map(([, label]) => label);
    return `sum by (${labels}) (${expr.replaceAll("$__rate_interval", "5m")})`;
  });
  return [...alertRules().map(({ expr }) => expr), ...drawn];
}

/** The metrics and labels that a query names, and its matchers for equality. Throws unless it is PromQL. */
export function namesIn(query) {
  const names = { Identifier: [], LabelName: [], UnquotedLabelMatcher: [] };
  const tree = parser.configure({ strict: true }).parse(query);
  tree.iterate({ enter: ({ name, from, to }) => void names[name]?.push(query.slice(from, to)) });
  const equalities = names.UnquotedLabelMatcher.flatMap((text) => (/^\w+="/.test(text) ? [labelsOf(text)] : []));
  return { metrics: names.Identifier, labels: names.LabelName, equalities };
}

const labelsOf = (text) => Object.fromEntries([...text.matchAll(/(\w+)="([^"]*)"/g)].map((pair) => pair.slice(1)));

/** `sum` adds up the samples of a metric, named without its prefix, that have these labels. */
export async function scrape(port) {
  const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  const samples = [...text.matchAll(/^(\w+)(?:{(.*)})? (\S+)$/gm)].map(([, name, labels = "", value]) => ({
    name,
    labels: labelsOf(labels),
    value: Number(value),
  }));
  const sum = (name, wanted = {}) => {
    const found = samples.filter(
      (one) => one.name === `framefarm_${name}` && Object.entries(wanted).every(([k, v]) => one.labels[k] === v),
    );
    return found.length > 0 ? found.reduce((total, { value }) => total + value, 0) : undefined;
  };
  return { text, samples, sum };
}
