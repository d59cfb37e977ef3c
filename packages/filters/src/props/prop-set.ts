import {
  clip as anyClip,
  defineFilter,
  type Filter,
  type FrameProps,
  NO_PROPS,
  type PropValue,
  RunTimeFilter,
  videoClip,
} from "@framefarm/core";
import {
  any,
  bool,
  Fault,
  FunctionValue,
  int,
  isArray,
  optional,
  repeated,
  string,
  typeName,
  type Value,
} from "@framefarm/script";
import { nameMatcher, type PropType, propName, toPropValue } from "./prop-values.ts";

const Mode = { replace: 0, append: 1, touch: 2 } as const;

function toPropValues(value: Value, type: PropType | "array" | undefined): PropValue[] {
  if (!isArray(value) && type === "array") throw new Fault(`the value must be an array (got ${typeName(value)})`);
  if (!isArray(value) || (type !== undefined && type !== "array"))
    return [toPropValue(value, type === "array" ? undefined : type)];
  const anyFloat = value.some((item) => typeName(item) === "float");
  const values = value.map((item) => toPropValue(item, anyFloat ? "float" : undefined));
  if (new Set(values.map(typeName)).size > 1) throw new Fault("the elements of an array must all have one type");
  return values;
}

function withProp(props: FrameProps, name: string, values: readonly PropValue[], mode: number): FrameProps {
  const kept = mode === Mode.replace ? [] : (props.get(name) ?? []);
  if (kept.length > 0 && values.length > 0 && typeName(kept[0]) !== typeName(values[0])) {
    throw new Fault(`${name} holds values of type ${typeName(kept[0])} (got ${typeName(values[0])})`);
  }
  return new Map(props).set(name, mode === Mode.touch ? kept : [...kept, ...values]);
}

function setter(name: string, type?: PropType | "array"): Filter {
  return defineFilter({
    name,
    summary: `Sets a frame property to ${type ? `an ${type}`.replace(/an (?=[fsc])/, "a ") : "a value"}, or to what a function gives for each frame. \`mode\` is 0 to replace, 1 to append, 2 to create it empty.`,
    params: {
      clip: videoClip(),
      name: propName(),
      value: any(),
      mode: optional(int({ min: 0, max: 2 }), Mode.replace),
    },
    create: ({ clip, name: key, value, mode }, call) => {
      const { video } = clip;
      if (!(value instanceof FunctionValue)) {
        const values = toPropValues(value, type);
        return clip.withVideo(video.mapProps((props) => withProp(props, key, values, mode)));
      }
      const filter = new RunTimeFilter(name, call);
      const compute = filter.script(value);
      return clip.withVideo(
        filter.video(video, (n) => {
          const values = toPropValues(compute(clip, n), type);
          const { picture, props } = video.frame(n);
          return { picture, props: withProp(props, key, values, mode) };
        }),
      );
    },
  });
}

export const propSetters: readonly Filter[] = [
  setter("propSet"),
  setter("propSetInt", "int"),
  setter("propSetFloat", "float"),
  setter("propSetString", "string"),
  setter("propSetClip", "clip"),
  setter("propSetArray", "array"),
  defineFilter({
    name: "propDelete",
    summary: "Removes frame properties; `*` in a name stands for any text.",
    params: { clip: anyClip(), names: repeated(string()) },
    create: ({ clip, names }) => {
      const doomed = nameMatcher(names);
      return clip.withVideo(clip.video?.mapProps((props) => new Map([...props].filter(([name]) => !doomed(name)))));
    },
  }),
  defineFilter({
    name: "propClearAll",
    summary: "Removes all frame properties.",
    params: { clip: anyClip() },
    create: ({ clip }) => clip.withVideo(clip.video?.mapProps(() => NO_PROPS)),
  }),
  defineFilter({
    name: "propCopy",
    summary:
      "Gives the clip the frame properties of `source`: those in `props`, or with `exclude` the others. `merge` keeps its own too.",
    params: {
      clip: videoClip(),
      source: videoClip(),
      merge: optional(bool(), false),
      props: optional(repeated(string())),
      exclude: optional(bool(), false),
    },
    create: ({ clip, source, merge, props: names, exclude }) => {
      const listed = names && nameMatcher(names);
      const frame = (n: number) => {
        const { picture, props } = clip.video.frame(n);
        const copied = [...source.video.frame(n).props].filter(([name]) => !listed || listed(name) !== exclude);
        return { picture, props: new Map([...(merge ? props : []), ...copied]) };
      };
      return clip.withVideo(clip.video.with({ frame }));
    },
  }),
];
