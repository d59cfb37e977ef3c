import { either, OutputError } from "./output-error.ts";
import type { VideoCodec } from "./output-format.ts";

export type EncoderOptions = Readonly<Record<string, number | boolean | string>>;

/** No option takes free text, so no value can name a file or hold the separator of an encoder's parameters. */
type Rule = (
  | { readonly kind: "whole" | "real"; readonly min: number; readonly max: number }
  | { readonly kind: "flag" }
  | { readonly kind: "choice"; readonly names: readonly string[] }
) & {
  /** Its name in libav. Without one it goes into the encoder's own string of parameters. */
  readonly libav?: string;
  /** It shapes the codec header, so no zone may set it. */
  readonly header?: true;
};

const whole = (min: number, max: number): Rule => ({ kind: "whole", min, max });
const real = (min: number, max: number): Rule => ({ kind: "real", min, max });
const choice = (names: string): Rule => ({ kind: "choice", names: names.split(" ") });
const flag: Rule = { kind: "flag" };
const header = (rule: Rule): Rule => ({ ...rule, header: true });
const libav = (name: string, rule: Rule): Rule => ({ ...rule, libav: name });

const keyint = libav("g", whole(2, 10_000));
const X26X = {
  keyint,
  scenecut: whole(0, 100),
  bframes: header(whole(0, 16)),
  ref: header(whole(1, 16)),
  "b-adapt": whole(0, 2),
  "aq-strength": real(0, 3),
  qcomp: real(0.5, 1),
};

export const ENCODER_OPTIONS: Record<VideoCodec, Readonly<Record<string, Rule>>> = {
  h264: {
    ...X26X,
    tune: libav("tune", choice("film animation grain stillimage psnr ssim fastdecode")),
    profile: header(libav("profile", choice("baseline main high high10 high422 high444"))),
    "rc-lookahead": whole(0, 250),
    "aq-mode": whole(0, 3),
    "psy-rd": real(0, 5),
    deblock: whole(-6, 6),
    me: choice("dia hex umh esa tesa"),
    merange: whole(4, 64),
    subme: whole(0, 11),
    trellis: whole(0, 2),
    mbtree: flag,
    "fast-pskip": flag,
    "dct-decimate": flag,
  },
  hevc: {
    ...X26X,
    tune: libav("tune", choice("animation grain psnr ssim fastdecode")),
    "rc-lookahead": whole(1, 250),
    "aq-mode": whole(0, 4),
    "psy-rd": real(0, 5),
    "psy-rdoq": real(0, 50),
    deblock: header(whole(-6, 6)),
    me: choice("dia hex umh star"),
    merange: whole(4, 256),
    subme: whole(0, 7),
    rd: whole(1, 6),
    sao: header(flag),
    cutree: flag,
    "open-gop": flag,
  },
  av1: {
    keyint,
    tune: whole(0, 1),
    "film-grain": header(whole(0, 50)),
    "film-grain-denoise": flag,
    "enable-tf": flag,
    "tile-columns": whole(0, 4),
    "tile-rows": whole(0, 6),
  },
  vp9: {
    keyint,
    scenecut: flag,
    "aq-mode": libav("aq-mode", whole(0, 4)),
    "arnr-maxframes": libav("arnr-maxframes", whole(0, 15)),
    "arnr-strength": libav("arnr-strength", whole(0, 6)),
    "lag-in-frames": libav("lag-in-frames", whole(0, 25)),
    sharpness: libav("sharpness", whole(0, 7)),
    "tile-columns": libav("tile-columns", whole(0, 6)),
    "tile-rows": libav("tile-rows", whole(0, 2)),
    "tune-content": libav("tune-content", choice("default screen film")),
  },
  prores: { "quant-mat": libav("quant_mat", choice("auto proxy lt standard hq default")) },
  ffv1: {
    coder: header(libav("coder", choice("rice range_def range_tab"))),
    context: header(libav("context", whole(0, 1))),
  },
  png: { compression: libav("compression_level", whole(0, 9)) },
};

/** Throws an OutputError that names the first option that is unknown, or whose value is not allowed. */
export function checkEncoderOptions(codec: VideoCodec, options: EncoderOptions, scope: "file" | "zone"): void {
  for (const [name, value] of Object.entries(options)) {
    const rule = checkedRule(codec, name, value);
    if (rule.header && scope === "zone") {
      throw new OutputError(`the encoder option ${name} changes the codec header: set it for the whole output`);
    }
  }
}

/** Options for libav, and `name=value` settings for the encoder's own string. Their order is not the caller's. */
export function spellEncoderOptions(
  codec: VideoCodec,
  options: EncoderOptions,
): { direct: Record<string, string>; own: string[] } {
  const direct: Record<string, string> = {};
  const own: string[] = [];
  for (const [name, value] of Object.entries(options).sort(([a], [b]) => (a < b ? -1 : 1))) {
    const { libav } = checkedRule(codec, name, value);
    const text = String(typeof value === "boolean" ? Number(value) : value);
    if (libav) direct[libav] = text;
    else own.push(`${name}=${text}`);
  }
  return { direct, own };
}

function checkedRule(codec: VideoCodec, name: string, value: EncoderOptions[string]): Rule {
  const rules = ENCODER_OPTIONS[codec];
  const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
  if (!rule) {
    throw new OutputError(`${codec} has no encoder option ${JSON.stringify(name)}: use ${either(Object.keys(rules))}`);
  }
  if (allows(rule, value)) return rule;
  throw new OutputError(
    `the encoder option ${name} for ${codec} must be ${allowedValues(rule)} (got ${JSON.stringify(value)})`,
  );
}

function allows(rule: Rule, value: EncoderOptions[string]): boolean {
  if (rule.kind === "flag") return typeof value === "boolean";
  if (rule.kind === "choice") return typeof value === "string" && rule.names.includes(value);
  if (typeof value !== "number") return false;
  return value >= rule.min && value <= rule.max && (rule.kind === "real" || Number.isInteger(value));
}

function allowedValues(rule: Rule): string {
  if (rule.kind === "flag") return "true or false";
  if (rule.kind === "choice") return either(rule.names);
  return `a ${rule.kind === "whole" ? "whole " : ""}number from ${rule.min} to ${rule.max}`;
}
