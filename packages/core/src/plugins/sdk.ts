import * as language from "@framefarm/script";
import { Audio } from "../audio.ts";
import { Clip } from "../clip.ts";
import { audioClip, clip, defineFilter, type Filter, type FilterHost, pixelType, videoClip } from "../filter.ts";
import { fraction } from "../fraction.ts";
import { ColorRange, intProp, Matrix, NO_PROPS, operation, Picture, withIntProps } from "../frame.ts";
import { pixelFormatNamed, pixelFormatWith } from "../pixel-format.ts";
import { RunTimeFilter } from "../run-time/run-time-filter.ts";
import { checkChromaGrid, Video } from "../video.ts";
import { messageOf, PluginError, type PluginName, pluginLabel } from "./manifest.ts";
import type { NativeOperation } from "./native-kernels.ts";

const { any, array, bool, choice, double, Fault, filePath, float, func, inert, int, long } = language;
const { named, optional, refine, refused, repeated, string } = language;

/** The very classes and functions that the built-in filters use. Taking one away needs a new API version. */
const SHARED = {
  ...{ any, array, audioClip, bool, choice, clip, double, filePath, float, func, int, long, pixelType, string },
  ...{ videoClip, inert, named, optional, refine, refused, repeated },
  ...{ Audio, Clip, Fault, Picture, RunTimeFilter, Video },
  ...{ ColorRange, intProp, Matrix, NO_PROPS, withIntProps },
  ...{ checkChromaGrid, fraction, pixelFormatNamed, pixelFormatWith },
};

export interface Sdk extends Readonly<typeof SHARED> {
  readonly defineFilter: typeof defineFilter;
  /** For a function that returns something other than a clip. */
  readonly defineFunction: <P extends language.Params>(
    declaration: Parameters<typeof language.defineFunction<P, FilterHost>>[0],
  ) => Filter;
  readonly operation: typeof operation;
  readonly nativeOperation: NativeOperation;
}

/** The default export of a plugin's entry. */
export type Plugin = (sdk: Sdk) => readonly Filter[] | Promise<readonly Filter[]>;

/** What one plugin is given. The filters that it defines are added to `defined`. */
export function sdkFor(plugin: PluginName, nativeOperation: NativeOperation, defined: Set<unknown>): Sdk {
  const noted = (filter: Filter): Filter => {
    defined.add(filter);
    return filter;
  };
  return {
    ...SHARED,
    nativeOperation,
    defineFunction: (declaration) => noted(language.defineFunction(declaration)),
    defineFilter: (declaration) =>
      noted(
        defineFilter({
          ...declaration,
          create: (args, call) => {
            const made = declaration.create(args, call);
            if (made instanceof Clip) return made;
            throw new TypeError("create must return a Clip");
          },
        }),
      ),
    // The engine asks for parameters long after the filter has returned.
    operation: (kernel, params) =>
      operation(kernel, () => {
        try {
          return params();
        } catch (error) {
          throw new PluginError(`${pluginLabel(plugin)}: the parameters of ${kernel}: ${messageOf(error)}`);
        }
      }),
  };
}
