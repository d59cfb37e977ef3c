import type { Completion, CompletionResult } from "@codemirror/autocomplete";
import { argumentAt, bind, type Context, parameterAt } from "../language/binding.ts";
import { callsAround } from "../language/outline.ts";
import { describeParameter, describeValues, type Signature } from "../language/signatures.ts";
import { KEYWORDS } from "../language/tokens.ts";

/** What may be written at `position`. Unless `asked`, there is no list before a first letter is typed. */
export function completionsAt(
  context: Context,
  assets: readonly string[],
  position: number,
  asked: boolean,
): CompletionResult | null {
  const { outline, catalog } = context;
  const token = outline.tokens.find(({ from, to }) => from < position && position <= to);
  if (token?.kind === "comment" || token?.kind === "number") return null;
  const call = callsAround(outline, position).find(({ inside, closed, to }) => {
    return inside !== undefined && inside <= position && !(closed && position === to);
  });
  const binding = call && bind(context, call);
  const parameter = binding && parameterAt(binding, position);

  if (token?.kind === "string") {
    if (position === token.to && /^e?".*"$/s.test(token.text)) return null;
    const options = parameter?.choices?.map((label) => ({ label, type: "enum" }));
    const from = Math.min(position, token.from + (/^e?"(""(?!$))?/.exec(token.text)?.[0].length ?? 1));
    return { from, options: options ?? assets.map((label) => ({ label, type: "text", detail: "file" })) };
  }

  const word = token?.kind === "name" || token?.kind === "keyword" ? token : undefined;
  const from = word?.from ?? position;
  const afterDot = outline.tokens.some(({ text, to }) => to === from && text === ".");
  const argument = call && argumentAt(call, position);
  const options: Completion[] = [];
  if (!afterDot && argument?.name !== undefined && (argument.value[0]?.from ?? from) === from) {
    const values = parameter?.type === "bool" ? ["true", "false"] : (parameter?.choices ?? []).map((one) => `"${one}"`);
    options.push(...values.map((label) => ({ label, type: "enum", boost: 50 })));
  }
  if (!word && !asked && !afterDot) return options.length > 0 ? { from, options } : null;

  if (binding && !afterDot && (!argument || argument.from === from)) {
    const given = new Set([...binding.positional, ...binding.parameters.values()]);
    if (parameter) given.delete(parameter);
    const open = binding.signature.parameters.filter(
      (one) => one.named && !given.has(one) && !one.inert && !one.refused,
    );
    for (const one of open) {
      const detail = describeParameter(one).replace(/ "?\w+"?/, "");
      const apply = argument?.name === undefined ? `${one.name}=` : one.name;
      options.push({
        label: one.name,
        apply,
        type: "property",
        detail,
        info: describeValues(one) || undefined,
        boost: 50,
      });
    }
  }
  if (!afterDot) {
    const names = new Set(["last", ...outline.variables.filter((one) => one.from !== from).map(({ name }) => name)]);
    options.push(...[...names].map((label) => ({ label, type: "variable", boost: 20 })));
    options.push(...KEYWORDS.map((label) => ({ label, type: "keyword" })));
  }
  const builtIn = [...catalog.values()].flatMap((overloads) => overloads.slice(0, 1));
  const callable = [...outline.functions, ...builtIn].filter(({ parameters }) => !afterDot || parameters.length > 0);
  options.push(...callable.map(functionCompletion));
  return { from, options, validFor: /^\w*$/ };
}

function functionCompletion({ name, summary, returns }: Signature): Completion {
  const detail = returns === "clip" ? "filter" : "function";
  return { label: name, type: "function", detail, info: summary.replaceAll("`", ""), boost: returns ? 0 : 10 };
}
