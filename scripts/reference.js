// The pages of docs/ that are made from declarations.

import { AgentSettings, ApiSettings } from "@framefarm/contracts/settings";
import { FILTER_FAMILIES } from "@framefarm/filters";
import { FUNCTION_FAMILIES } from "@framefarm/script";
import { z } from "zod";

/** @typedef {import("@framefarm/core").Filter} Filter */

const NOTICE = "Made from the declarations by `npm run docs`.";

/** @param {Filter["slots"][number]} slot */
function declared({ type, atLeast, name, optional, default: fallback }) {
  const shown =
    typeof fallback === "string"
      ? JSON.stringify(fallback)
      : typeof fallback === "number"
        ? +fallback.toFixed(6)
        : fallback;
  return `${type}${atLeast === undefined ? "" : "..."} ${optional ? `"${name}"` : name}${shown === undefined ? "" : ` = ${shown}`}`;
}

/** @param {Filter["slots"][number]} slot */
function remarks({ name, inert, refused, choices, min, max }) {
  if (inert) return [`\`${name}\` has no effect: ${inert}.`];
  if (refused) return [`\`${name}\` is not supported: any value but the default is an error.`];
  if (choices) return [`\`${name}\`: ${choices.map((word) => `\`"${word}"\``).join(", ")}.`];
  return min !== undefined && max !== undefined && max < 1e6 ? [`\`${name}\`: ${min} to ${max}.`] : [];
}

/** @param {Filter} filter */
function entry({ name, aliases, summary, slots }) {
  const also = aliases.length > 0 ? ` Also called ${aliases.join(", ")}.` : "";
  const notes = slots.flatMap(remarks).map((note) => `\n  - ${note}`);
  return `- **${name}**(\`${slots.map(declared).join(", ")}\`): ${summary}${also}${notes.join("")}`.replace(
    "(``)",
    "()",
  );
}

/** @param {string} title @param {Readonly<Record<string, readonly Filter[]>>} families */
function functionPage(title, families) {
  const sections = Object.entries(families).map(
    ([family, filters]) => `## ${family}\n\n${filters.map(entry).join("\n")}`,
  );
  return `# ${title}\n\n${NOTICE} Parameters in quotes are optional, and may be given by name.\n\n${sections.join("\n\n")}\n`;
}

/** @param {z.ZodObject} schema */
function settingsTable(schema) {
  const { properties = {}, required = [] } = z.toJSONSchema(schema, { io: "input" });
  const rows = Object.entries(properties).map(([name, facts]) => {
    const { description = "", default: fallback } = typeof facts === "object" ? facts : {};
    return `| \`${name}\` | ${required.includes(name) ? "required" : fallback === undefined ? "" : `\`${fallback}\``} | ${description} |`;
  });
  return ["| Variable | Default | Meaning |", "|---|---|---|", ...rows].join("\n");
}

/** The text of each page, by its path in the project. */
export function referencePages() {
  return {
    "docs/filters.md": functionPage("Filters", FILTER_FAMILIES),
    "docs/functions.md": functionPage("Functions", FUNCTION_FAMILIES),
    "docs/settings.md": `# Settings

${NOTICE} Services read environment variables, and refuse to start if one is wrong.
\`framefarm up\` supplies those that are not set. For S3 the variables are \`AWS_ENDPOINT_URL\`, \`AWS_REGION\`,
\`AWS_ACCESS_KEY_ID\` and \`AWS_SECRET_ACCESS_KEY\`; without keys, the AWS SDK looks for a role. The bucket must exist.

## framefarm api

${settingsTable(ApiSettings)}

## framefarm worker and framefarm stitcher

${settingsTable(AgentSettings)}
`,
  };
}
