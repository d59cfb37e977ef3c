import { resolve } from "node:path";
import type { EncoderOptions, FrameSpan, VariableJson, Zone } from "@framefarm/core";
import { InvalidArgumentError } from "commander";
import { UsageError } from "./exit.ts";

export function integer(min: number, max: number): (text: string) => number {
  return (text) => {
    if (!/^-?\d+$/.test(text) || Number(text) < min || Number(text) > max) {
      throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
    }
    return Number(text);
  };
}

export function decimal(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("It must be a number, such as 18 or 18.5.");
  return Number(text);
}

/** For an option that may be given several times. */
export function each<Item>(parse: (text: string) => Item): (text: string, earlier?: Item[]) => Item[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

/** FIRST-LAST, both included as in Trim; without LAST, to the end. */
export function frameSpan(text: string): FrameSpan {
  const [, first, last] = /^(\d{1,9})-(\d{1,9})?$/.exec(text) ?? [];
  if (first === undefined || Number(last) < Number(first))
    throw new InvalidArgumentError("Frames must be FIRST-LAST, as in 100-199, or FIRST- for the rest.");
  return { start: Number(first), end: last === undefined ? undefined : Number(last) + 1 };
}

export function encoderOption(text: string): [name: string, value: EncoderOptions[string]] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("A setting must be name=value.");
  if (value === "true" || value === "false") return [name, value === "true"];
  return [name, /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value];
}

export function zone(text: string): Zone {
  const [, frames, settings] = /^([^:]*):(.+)$/s.exec(text) ?? [];
  if (frames === undefined || settings === undefined)
    throw new InvalidArgumentError("It must be like 100-199:crf=12,aq-strength=1.2.");
  const { crf, preset, ...encoderOptions } = Object.fromEntries(settings.split(",").map(encoderOption));
  if (crf !== undefined && typeof crf !== "number") throw new InvalidArgumentError("Its crf must be a number.");
  return { ...frameSpan(frames), crf, preset: preset?.toString(), encoderOptions };
}

export function rootMapping(text: string): [from: string, to: string] {
  const [, from, to] = /^((?:[a-z]:|[\\/]).*?)=(.+)$/i.exec(text) ?? [];
  if (from === undefined || to === undefined) throw new InvalidArgumentError("It must be like 'D:\\media=/mnt/media'.");
  return [from, resolve(to)];
}

/** Booleans and numbers are those; all else, and whatever stands in double quotes, is a string. */
export function variable(text: string): [name: string, value: VariableJson] {
  const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("It must be name=value.");
  if (/^(true|false)$/i.test(value)) return [name, value.toLowerCase() === "true"];
  if (/^\$[\da-f]{1,8}$/i.test(value)) return [name, Number.parseInt(value.slice(1), 16) | 0];
  if (/^-?\d+$/.test(value)) {
    if (BigInt(value) !== BigInt.asIntN(64, BigInt(value)))
      throw new InvalidArgumentError("An integer has 64 bits; quotes make it a string.");
    return [name, { int: value }];
  }
  if (/^-?(\d+\.\d*|\.\d+)$/.test(value)) return [name, { float: Number(value) }];
  return [name, /^"(.*)"$/s.exec(value)?.[1] ?? value];
}

/** For choices whose list would be slow to load with the declarations. */
export function chosen<Word extends string>(flag: string, text: string, words: readonly Word[]): Word {
  const word = words.find((word) => word === text);
  if (word === undefined) throw new UsageError(`${flag} must be one of ${words.join(", ")} (got "${text}")`);
  return word;
}
