// Types only. The values reach a plugin as the argument of its default export, so it never has an engine of its own.

export type {
  Audio,
  AudioClip,
  AudioInfo,
  Clip,
  ColorFamily,
  Filter,
  FilterCall,
  FilterHost,
  Frame,
  FrameProps,
  NativeOutput,
  NativeParams,
  Operation,
  Picture,
  PixelFormat,
  PlaneLayout,
  PlaneName,
  Plugin,
  PropValue,
  SampleBlock,
  SampleType,
  Sdk,
  Video,
  VideoClip,
  VideoInfo,
} from "@framefarm/core";
export type { Fraction, KernelName, KernelParams } from "@framefarm/native";
export type { ArgumentsOf, Param, Params, Value } from "@framefarm/script";
