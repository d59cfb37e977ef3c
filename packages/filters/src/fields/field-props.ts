import {
  type Fraction,
  type FrameProps,
  fieldOrderOf,
  type PropValue,
  sampleAspectOf,
  withIntProps,
} from "@framefarm/core";
import { scaledProps } from "../resize/scaled-props.ts";

const SAME = { length: 1, size: 1 };
const halved = scaledProps(SAME, { length: 2, size: 1 }, false);
const doubled = scaledProps(SAME, { length: 1, size: 2 }, true);

// A field's properties cannot say whether its frame was interlaced, nor whether its square pixels were 2:1, and a
// further property would show in scripts. So both facts hang on the identity of a property's list of values, which
// filters pass on until one of them sets that property.
type Values = readonly PropValue[];
const ORDER_LIKE_PARITY: Values = [0n];
const ORDER_AGAINST_PARITY: Values = [0n];
const frameAspects = new WeakMap<Values, Fraction>();

/** The properties for the fields of a frame with this parity. */
export function fieldProps(frame: FrameProps, parity: boolean): FrameProps {
  const field = new Map(halved(frame));
  const [order, aspect, numerator] = [fieldOrderOf(frame), sampleAspectOf(frame), field.get("_SARNum")];
  if (order) field.set("_FieldBased", (order === "top") === parity ? ORDER_LIKE_PARITY : ORDER_AGAINST_PARITY);
  if (aspect && numerator && aspect.num !== aspect.den) frameAspects.set(numerator, aspect);
  return field;
}

/** Undoes `fieldProps`, for a frame whose first field has this parity. */
export function wovenProps(field: FrameProps, parity: boolean): FrameProps {
  const [numerator, order] = [field.get("_SARNum"), field.get("_FieldBased")];
  const aspect = numerator && frameAspects.get(numerator);
  const frame = aspect ? withIntProps(field, { _SARNum: aspect.num, _SARDen: aspect.den }) : doubled(field);
  if (order !== ORDER_LIKE_PARITY && order !== ORDER_AGAINST_PARITY) return frame;
  return withIntProps(frame, { _FieldBased: (order === ORDER_LIKE_PARITY) === parity ? 2 : 1 });
}

/** The other field comes first, if the frame is interlaced. */
export function oppositeOrder(props: FrameProps): FrameProps {
  const order = fieldOrderOf(props);
  return order ? withIntProps(props, { _FieldBased: order === "top" ? 1 : 2 }) : props;
}
