import { Fragment, type ReactElement } from "react";
import { bind, type Context, overloadsOf, parameterAt } from "../language/binding.ts";
import { callsAround } from "../language/outline.ts";
import { describeParameter, describeValues } from "../language/signatures.ts";
import classes from "./editor.module.css";

/** How many parameters are shown before the current one; some filters have forty. */
const PRECEDING = 1;

export function SignatureHelp({ context, cursor }: { context: Context; cursor: number }): ReactElement {
  const binding = callsAround(context.outline, cursor)
    .map((call) => bind(context, call))
    .find((found) => found !== undefined);
  if (!binding) {
    return (
      <div role="note" aria-label="Signature" className={classes.help}>
        <p>Ctrl+Space completes names, parameters and files.</p>
        <p>Ctrl+/ comments a line out, Ctrl+F finds, and F8 goes to the next error.</p>
      </div>
    );
  }
  const { call, signature } = binding;
  const inside = call.inside !== undefined && cursor >= call.inside && !(call.closed && cursor === call.to);
  const current = inside ? parameterAt(binding, cursor) : undefined;
  const first = Math.max(0, (current ? signature.parameters.indexOf(current) : 0) - PRECEDING);
  const values = current && describeValues(current);
  const forms = overloadsOf(context, call.name).length;
  const summary = signature.summary.replaceAll("`", "");
  return (
    <div role="note" aria-label="Signature" className={classes.help}>
      <p className={classes.signature} title={signature.parameters.map(describeParameter).join(", ")}>
        <b>{signature.name}</b>({first > 0 && "…, "}
        {signature.parameters.slice(first).map((parameter, i) => (
          <Fragment key={parameter.name}>
            {i > 0 && ", "}
            {parameter === current ? <mark>{describeParameter(parameter)}</mark> : describeParameter(parameter)}
          </Fragment>
        ))}
        )
      </p>
      <p title={summary}>
        {values && <b>{`${current.name}: ${values}. `}</b>}
        {summary} {forms > 1 && `One of ${forms} forms.`}
      </p>
    </div>
  );
}
