import {
  type Filter,
  type FilterCall,
  type FrameProps,
  type PropValue,
  type VideoClip,
  videoClip,
} from "@framefarm/core";
import { defineFunction, Fault, int, optional, string, typeName, type Value } from "@framefarm/script";
import { currentFrame } from "../run-time/current-frame.ts";
import type { PropType } from "./prop-values.ts";

const TYPE_NUMBERS: Readonly<Record<string, bigint>> = { int: 1n, float: 2n, string: 3n, clip: 4n };

const clip = videoClip();
const offset = optional(int(), 0);
const index = optional(int({ min: 0 }), 0);

/** Outside run-time scripts, the first frame's. */
function propsOf({ clip: { video }, offset }: { clip: VideoClip; offset: number }, call: FilterCall): FrameProps {
  const n = currentFrame(call);
  return n === undefined || video.frames === 0 ? video.glance(offset) : video.frame(n + offset).props;
}

/** In the order of their bytes, as AviSynth+ keeps them. */
const sortedNames = (props: FrameProps): string[] => [...props.keys()].sort();

function element(
  name: string,
  summary: string,
  type: PropType | undefined,
  give: (value: PropValue) => Value = (value) => value,
): Filter {
  return defineFunction({
    name,
    summary,
    params: { clip, name: string(), index, offset },
    run: (args, call: FilterCall) => {
      const values = propsOf(args, call).get(args.name);
      if (!values && !type) return undefined;
      if (!values) throw new Fault(`the frame has no property "${args.name}"`);
      const value = values[args.index];
      if (value === undefined)
        throw new Fault(`"${args.name}" has ${values.length} elements (got the index ${args.index})`);
      if (type && typeName(value) !== type) throw new Fault(`"${args.name}" is of type ${typeName(value)}`);
      return give(value);
    },
  });
}

function ofProp(name: string, summary: string, give: (values: readonly PropValue[] | undefined) => Value): Filter {
  return defineFunction({
    name,
    summary,
    params: { clip, name: string(), offset },
    run: (args, call: FilterCall) => give(propsOf(args, call).get(args.name)),
  });
}

function ofFrame(name: string, summary: string, give: (props: FrameProps) => Value): Filter {
  return defineFunction({
    name,
    summary,
    params: { clip, offset },
    run: (args, call: FilterCall) => give(propsOf(args, call)),
  });
}

export const propGetters: readonly Filter[] = [
  element(
    "propGetAny",
    "A property of the current frame, or of the first outside run-time scripts; undefined if it is not set.",
    undefined,
  ),
  element("propGetInt", "A property that must be an int.", "int"),
  element("propGetFloat", "A property that must be a float.", "float"),
  element("propGetString", "A property that must be a string.", "string"),
  element("propGetClip", "A property that must be a clip.", "clip"),
  element("propGetDataSize", "The bytes of a string property, in UTF-8.", "string", (value) =>
    BigInt(Buffer.byteLength(String(value))),
  ),
  ofProp("propGetAsArray", "All elements of a property.", (values) => values ?? []),
  ofProp("propNumElements", "How many elements a property has; -1 if it is not set.", (values) =>
    BigInt(values?.length ?? -1),
  ),
  ofProp("propGetType", "0 if a property is not set; 1 for int, 2 for float, 3 for string, 4 for clip.", (values) =>
    values ? (TYPE_NUMBERS[typeName(values[0])] ?? 1n) : 0n,
  ),
  ofFrame("propNumKeys", "How many properties the frame has.", (props) => BigInt(props.size)),
  ofFrame("propGetAll", "All properties as a dictionary.", (props) =>
    sortedNames(props).map((name) => {
      const values = props.get(name);
      return [name, values?.length === 1 ? values[0] : values];
    }),
  ),
  defineFunction({
    name: "propGetKeyByIndex",
    summary: "The name of a property, by its place in alphabetical order.",
    params: { clip, index, offset },
    run: (args, call: FilterCall) => {
      const names = sortedNames(propsOf(args, call));
      if (args.index >= names.length)
        throw new Fault(`the frame has ${names.length} properties (got the index ${args.index})`);
      return names[args.index];
    },
  }),
];
