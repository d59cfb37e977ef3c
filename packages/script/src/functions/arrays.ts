import { type Builtin, defineFunction } from "../builtin.ts";
import type { Clock } from "../clock.ts";
import { Fault } from "../errors.ts";
import { any, array, int, repeated, string } from "../params.ts";
import { checkedArray, foldCase, isArray, isNumeric, toNumber, typeName, type Value } from "../values.ts";
import { compareCharacters } from "./characters.ts";

type Items = readonly Value[];

function checkIndex(index: number, highest: number): number {
  if (index >= 0 && index <= highest) return index;
  throw new Fault(`index out of range: ${highest < 0 ? "the array is empty" : `use 0 to ${highest}`} (got ${index})`);
}

function asItems(value: Value): Items {
  if (isArray(value)) return value;
  throw new Fault(`too many indexes: they lead to a value of type ${typeName(value)}, not to an array`);
}

const elementAt = (items: Items, index: number): Value => items[checkIndex(index, items.length - 1)];

/** A copy of `items` in which the inner array that `path` leads to is changed. */
function edited(items: Items, path: readonly number[], change: (inner: Items) => Items, depth: number = 0): Items {
  const index = path[depth];
  if (index === undefined) return checkedArray(change(items));
  return checkedArray(items.with(index, edited(asItems(elementAt(items, index)), path, change, depth + 1)));
}

/** Like `edited`, where the last of `indexes` is a place in the inner array. */
function editedAt(items: Items, indexes: readonly number[], change: (inner: Items, index: number) => Items): Items {
  return edited(items, indexes.slice(0, -1), (inner) => change(inner, indexes.at(-1) ?? 0));
}

function lookUp(dictionary: Items, key: string, clock: Clock): Value {
  const wanted = foldCase(key);
  for (const entry of dictionary) {
    clock.tick();
    if (!isArray(entry) || entry.length < 2) throw new Fault('a key needs an array of ["key", value] pairs');
    const [name, value] = entry;
    if (typeof name === "string" && name.length === key.length && foldCase(name) === wanted) return value;
  }
  return undefined;
}

function sorted(items: Items, clock: Clock): Items {
  if (items.every((item) => typeof item === "bigint")) return items.toSorted((a, b) => (a < b ? -1 : a > b ? 1 : 0));
  if (items.every(isNumeric)) return items.toSorted((a, b) => toNumber(a) - toNumber(b));
  if (items.every((item) => typeof item === "boolean")) return items.toSorted((a, b) => Number(a) - Number(b));
  if (items.every((item) => typeof item === "string")) {
    return items.toSorted((a, b) => {
      clock.tick();
      return compareCharacters(a, b);
    });
  }
  const types = [...new Set(items.map(typeName))].join(", ");
  throw new Fault(`array must hold only numbers, only strings or only bools (got ${types})`);
}

const placement = { array: array(), value: any(), indexes: repeated(int()) };

export const arrayFunctions: readonly Builtin[] = [
  defineFunction({
    name: "Array",
    summary: "An array of the arguments, like `[a, b]`.",
    params: { items: repeated(any(), 0) },
    run: ({ items }) => checkedArray(items),
  }),
  defineFunction({
    name: "ArraySize",
    summary: "The number of elements.",
    params: { array: array() },
    run: ({ array }) => BigInt(array.length),
  }),
  defineFunction({
    name: "ArrayGet",
    summary: "An element, like `array[i, j]`. Indexes count from 0, and each further one goes into an inner array.",
    params: { array: array(), indexes: repeated(int()) },
    run: ({ array, indexes }) => indexes.reduce<Value>((value, index) => elementAt(asItems(value), index), array),
  }),
  defineFunction({
    name: "ArrayGet",
    summary: 'The value of the first `["key", value]` pair with the key, in any letter case, or the undefined value.',
    params: { array: array(), key: string() },
    run: ({ array, key }, { clock }) => lookUp(array, key, clock),
  }),
  defineFunction({
    name: "ArrayAdd",
    summary: "A copy with the value at the end of the array, or of the inner array that the indexes lead to.",
    params: { ...placement, indexes: repeated(int(), 0) },
    run: ({ array, value, indexes }) => edited(array, indexes, (inner) => [...inner, value]),
  }),
  defineFunction({
    name: "ArrayIns",
    summary: "A copy with the value inserted before an element, or at the end.",
    params: placement,
    run: ({ array, value, indexes }) =>
      editedAt(array, indexes, (inner, index) => inner.toSpliced(checkIndex(index, inner.length), 0, value)),
  }),
  defineFunction({
    name: "ArraySet",
    summary: "A copy with the value in place of an element.",
    params: placement,
    run: ({ array, value, indexes }) =>
      editedAt(array, indexes, (inner, index) => inner.with(checkIndex(index, inner.length - 1), value)),
  }),
  defineFunction({
    name: "ArrayDel",
    summary: "A copy without an element.",
    params: { array: array(), indexes: repeated(int()) },
    run: ({ array, indexes }) =>
      editedAt(array, indexes, (inner, index) => inner.toSpliced(checkIndex(index, inner.length - 1), 1)),
  }),
  defineFunction({
    name: "ArraySort",
    summary: "A copy in ascending order, of numbers, strings or bools. Letter case counts.",
    params: { array: array() },
    run: ({ array }, { clock }) => checkedArray(sorted(array, clock)),
  }),
];
