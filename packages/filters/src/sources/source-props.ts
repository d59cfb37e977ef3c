import { ColorRange, type FrameProps, NO_PROPS, type PixelFormat, type PropValue, withIntProps } from "@framefarm/core";
import type { DisplayDescription } from "@framefarm/native";
import type { FrameTable } from "./frame-table.ts";

/** The properties of each frame of a decoded track, by the names that FFMS2 gives them. */
export function sourceProps(table: FrameTable, format: PixelFormat): (n: number) => FrameProps {
  const shared = [...colorProps(table, format), ...displayProps(table.index.display)];
  return (n) => {
    const { num, den } = table.durationOf(n);
    const { interlaced, topFieldFirst } = table.flagsOf(n);
    return new Map<string, readonly PropValue[]>(shared)
      .set("_FieldBased", [interlaced ? (topFieldFirst ? 2n : 1n) : 0n])
      .set("_DurationNum", [BigInt(num)])
      .set("_DurationDen", [BigInt(den)])
      .set("_AbsoluteTime", [table.startSeconds + table.secondsOf(n)])
      .set("_PictType", [table.pictureType(n)]);
  };
}

function colorProps({ picture, sampleAspect }: FrameTable, format: PixelFormat): FrameProps {
  const rgb = format.family === "rgb";
  // swscale turns RGB into limited-range BT.601.
  const fromRgb = picture.family === "rgb" && !rgb;
  const range = rgb ? 2 : fromRgb ? 1 : picture.range;
  return withIntProps(NO_PROPS, {
    _Matrix: rgb ? 0 : fromRgb ? 5 : picture.matrix,
    _Primaries: picture.primaries,
    _Transfer: picture.transfer,
    _ColorRange: range === 0 ? undefined : range === 2 ? ColorRange.full : ColorRange.limited,
    _ChromaLocation: picture.chromaLocation > 0 && format.subsampleX > 0 ? picture.chromaLocation - 1 : undefined,
    _SARNum: sampleAspect.num > 0 ? sampleAspect.num : undefined,
    _SARDen: sampleAspect.num > 0 ? sampleAspect.den : undefined,
  });
}

function displayProps(display: DisplayDescription): FrameProps {
  const props = new Map(
    withIntProps(NO_PROPS, {
      Rotation: display.rotation || undefined,
      Flip: display.mirrored ? 1 : undefined,
      ContentLightLevelMax: display.maxContentLight,
      ContentLightLevelAverage: display.maxAverageLight,
    }),
  );
  const { chromaticities = [], minLuminance, maxLuminance } = display;
  const [xs = [], ys = []] = [0, 1].map((axis) => chromaticities.filter((_, i) => i % 2 === axis));
  if (chromaticities.length > 0) {
    props.set("MasteringDisplayPrimariesX", xs.slice(0, 3)).set("MasteringDisplayWhitePointX", xs.slice(3));
    props.set("MasteringDisplayPrimariesY", ys.slice(0, 3)).set("MasteringDisplayWhitePointY", ys.slice(3));
  }
  if (minLuminance !== undefined) props.set("MasteringDisplayMinLuminance", [minLuminance]);
  if (maxLuminance !== undefined) props.set("MasteringDisplayMaxLuminance", [maxLuminance]);
  return props;
}
