import { type Builtin, defineFunction, Evaluation, Forwarding } from "../builtin.ts";
import { Fault, VerbatimFault } from "../errors.ts";
import { any, anyClip, bool, filePath, func, inert, int, optional, repeated, string } from "../params.ts";

const evalParams = { text: string(), name: optional(string(), "Eval") };

export const controlFunctions: readonly Builtin[] = [
  defineFunction({
    name: "Import",
    summary: "Runs script files on the caller's variables and returns the last one's value.",
    params: { files: repeated(filePath()), utf8: inert(bool(), "file names are always Unicode") },
    run: ({ files }, { host, folder }) => new Evaluation(files.map((file) => host.files.readText(file, folder))),
  }),
  defineFunction({
    name: "Eval",
    summary: "Runs a string as script code on the caller's variables; errors call it `name`.",
    params: evalParams,
    run: ({ text, name }) => new Evaluation([{ name, text }]),
  }),
  defineFunction({
    name: "Eval",
    summary: "The same, with `last` set to the clip.",
    params: { clip: anyClip(), ...evalParams },
    run: ({ clip, text, name }, { scope }) => {
      scope.set("last", clip);
      return new Evaluation([{ name, text }]);
    },
  }),
  defineFunction({
    name: "Apply",
    summary: "Calls a function by name.",
    params: { name: string(), args: repeated(any(), 0) },
    run: ({ name, args }) => new Forwarding(name, { positional: args, named: [] }),
  }),
  defineFunction({
    name: "Func",
    summary: "A function as a value.",
    params: { target: func() },
    run: ({ target }) => target,
  }),
  defineFunction({
    name: "Select",
    summary: "The item at an index, counted from 0.",
    params: { index: int(), items: repeated(any()) },
    run: ({ index, items }) => {
      if (index < 0 || index >= items.length)
        throw new Fault(`index must be from 0 to ${items.length - 1} (got ${index})`);
      return items[index];
    },
  }),
  defineFunction({
    name: "Assert",
    summary: "Fails with the message unless the condition holds.",
    params: { condition: bool(), message: optional(string(), "Assert: assertion failed") },
    run: ({ condition, message }) => {
      if (!condition) throw new VerbatimFault(message);
      return undefined;
    },
  }),
  defineFunction({
    name: "Assert",
    summary: "Fails with the message.",
    params: { message: string() },
    run: ({ message }) => {
      throw new VerbatimFault(message);
    },
  }),
  defineFunction({
    name: "Default",
    summary: "The value if it is defined, else the fallback.",
    params: { value: any(), fallback: any() },
    run: ({ value, fallback }) => value ?? fallback,
  }),
  defineFunction({
    name: "Defined",
    summary: "Whether an optional argument was given.",
    params: { value: any() },
    run: ({ value }) => value !== undefined,
  }),
  defineFunction({ name: "Undefined", summary: "The undefined value.", params: {}, run: () => undefined }),
  defineFunction({ name: "NOP", summary: "Does nothing and returns 0.", params: {}, run: () => 0n }),
];
