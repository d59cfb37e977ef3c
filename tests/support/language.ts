import { posix } from "node:path";
import { Fault, Interpreter, ScriptError } from "@framefarm/script";

/** Evaluates a script with the plain functions alone, on files given by absolute path. */
export function evaluate(text, texts = {}, options = {}) {
  const find = (written, folder) => {
    const path = posix.resolve(folder, written);
    return path in texts ? { path } : undefined;
  };
  const require = (written, folder) => {
    if (!find(written, folder)) throw new Fault(`no file ${written}`);
    return find(written, folder);
  };
  const readText = (written, folder) => {
    const { path } = require(written, folder);
    return { path, name: path.slice(1), text: texts[path] };
  };
  const interpreter = new Interpreter({
    host: { files: { find, require, readText }, startedAt: new Date("2001-02-03T04:05:06Z"), utcOffsetMinutes: 60 },
    ...options,
  });
  return interpreter.run({ name: "test.avs", path: "/test.avs", text });
}

/** The report of the error that a script must raise. */
export function failure(...args) {
  try {
    evaluate(...args);
  } catch (error) {
    if (error instanceof ScriptError) return error.report();
    throw error;
  }
  throw new Error("the script did not fail");
}
