import {
  defineFilter,
  type FilterCall,
  fieldOrderOf,
  operation,
  requirePixelFormat,
  type Video,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { addon } from "@framefarm/native";
import { any, bool, Fault, int, isArray, optional, place, refine } from "@framefarm/script";
import { wholePlanes } from "../../planes/plane-windows.ts";
import { overlayText } from "../../text/overlay-text.ts";
import { Interpolator, isDoubleRate, requireSameRate } from "./interpolate.ts";
import * as shared from "./nnedi3-params.ts";

const planeList = refine(any(), (value) => (isArray(value) ? value : [value]).map(int({ min: 0, max: 3 }).read));

/** Scripts count the planes of RGB as R, G, B. */
function chosenPlanes({ format }: Video, listed: readonly number[] | undefined): boolean[] {
  const last = format.planes.length - 1;
  if (listed?.some((plane, i) => plane > last || listed.indexOf(plane) !== i))
    throw new Fault(`planes must be different numbers from 0 to ${last} for ${format.name} (got ${listed.join(", ")})`);
  const order = format.family === "rgb" ? "RGBA" : "YUVA";
  return format.planes.map(({ name }) => listed?.includes(order.indexOf(name)) ?? true);
}

function lumaOf(video: Video): Video {
  const format = requirePixelFormat(`Y${video.format.bits}`);
  const view = operation("view", () => ({ planes: wholePlanes(video).slice(0, 1) }));
  return video.through(view, { format }).mapProps((props) => withIntProps(props, { _ChromaLocation: undefined }));
}

function deviceList(): string {
  const lines = addon()
    .openClDevices()
    .map(({ name, platform, exact }, i) => `${i}: ${name} (${platform})${exact ? "" : ", unused as it is inexact"}`);
  return lines.join("\n") || "There is no OpenCL device.";
}

function deviceInfo(wanted: number): string {
  const index = addon().chooseOpenClDevice(wanted);
  const device = addon().openClDevices()[index ?? -1];
  if (!device) return "No OpenCL device is used: NNEDI3 runs on the CPU.";
  const { name, platform, version, computeUnits } = device;
  return `Device ${index}: ${name}\nPlatform: ${platform}\nVersion: ${version}\nCompute units: ${computeUnits}`;
}

/** Workers differ in their devices, so all frames of a job show what its probe found. */
function withReport(video: Video, report: () => string, call: FilterCall): Video {
  const { findings } = call.host;
  // This is what has the probe make its passes.
  findings.framesNeedSound = true;
  const found = findings.enrol(() => Array.from(Buffer.from(report())));
  return overlayText(video, () => Buffer.from(found()).toString(), call);
}

export const nnedi3cl = defineFilter({
  name: "NNEDI3CL",
  summary: "nnedi3 on an OpenCL device, or on the CPU with the same result. `dw` doubles the width.",
  params: {
    clip: videoClip(),
    field: shared.field,
    dh: optional(bool(), false),
    dw: optional(bool(), false),
    planes: optional(planeList),
    ...shared.predictorParams(6, 1),
    pscrn: optional(int({ min: 1, max: 2 })),
    device: optional(int({ min: -1, max: 1023 }), -1),
    list_device: optional(bool(), false),
    info: optional(bool(), false),
    st: shared.threadSwitch,
    luma: optional(bool(), false),
  },
  create: ({ clip, field, dh, dw, ...args }, call) => {
    const { format } = clip.video;
    const { device, pscrn = format.bits === 32 ? 1 : 2 } = args;
    if (format.packed) throw new Fault(`clip must be planar (got ${format.name})`);
    if (dh || dw) requireSameRate(field, dh ? "dh" : "dw");
    const planes = chosenPlanes(clip.video, args.planes);
    if (args.list_device) return clip.withVideo(withReport(clip.video, deviceList, call));
    if (args.info) return clip.withVideo(withReport(clip.video, () => deviceInfo(device), call));
    if (device >= 0 && addon().chooseOpenClDevice(device) === undefined)
      call.host.warn(`${place(call.at)}: there is no usable OpenCL device ${device}, so NNEDI3CL runs on the CPU`);

    const lumaOnly = args.luma && format.family === "yuv" && planes.lastIndexOf(true) === 0;
    const source = lumaOnly ? lumaOf(clip.video) : clip.video;
    const interpolator = new Interpolator(source.format, { ...args, planes, pscrn }, call);
    const keepsTop = (n: number): boolean => {
      if (field >= 0) return field % 2 === 1;
      const order = fieldOrderOf(source.frame(n).props);
      return order ? order === "top" : source.parity(n);
    };
    if (!dh && !dw) return clip.withVideo(interpolator.deinterlace(source, keepsTop, isDoubleRate(field)));
    const wide = dw ? interpolator.doubleWidth(source, keepsTop) : source;
    return clip.withVideo(dh ? interpolator.doubleHeight(wide, keepsTop) : wide);
  },
});
