/** The output that was asked for cannot be made. Trying again will not help. */
export class OutputError extends Error {
  override readonly name = "OutputError";
}

/** The allowed values, for a message. */
export function either(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} or ${names.at(-1)}` : names.join("");
}
