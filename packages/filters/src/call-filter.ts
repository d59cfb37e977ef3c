import { Clip, type FilterCall, Video } from "@framefarm/core";
import { Fault, LimitFault, type Value, VerbatimFault } from "@framefarm/script";

/** Integers are `bigint`, as in scripts. Undefined leaves the argument out. */
export type FilterArgument = Video | bigint | number | boolean | string | undefined;
export type NamedArguments = Readonly<Record<string, FilterArgument>>;

const scriptValue = (argument: FilterArgument): Value =>
  argument instanceof Video ? new Clip(argument, undefined) : argument;

/** Applies a built-in filter by its script name. Its errors name both it and the filter that called it. */
export function callFilter(
  call: FilterCall,
  name: string,
  positional: readonly FilterArgument[],
  named: NamedArguments = {},
): Video {
  const given = Object.entries(named).filter(([, argument]) => argument !== undefined);
  const args = {
    positional: positional.map(scriptValue),
    named: given.map(([key, argument]) => [key, scriptValue(argument)] as const),
  };
  try {
    const result = call.environment.applyBuiltin(name, args, call);
    if (result instanceof Clip && result.video instanceof Video) return result.video;
  } catch (error) {
    throw error instanceof VerbatimFault && !(error instanceof LimitFault) ? new Fault(error.message) : error;
  }
  throw new Fault(`${name} gave no video`);
}
