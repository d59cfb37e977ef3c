export interface Fraction {
  readonly num: number;
  readonly den: number;
}

export interface MediaFile {
  /** On disk. */
  readonly path: string;
  /** Further files that hold the rest of the stream. */
  readonly continuedIn?: readonly string[];
  /** For messages; its extension helps to tell the format. */
  readonly name: string;
}

/** Uncompressed samples in one of libav's pixel formats. */
export interface Raster {
  format: string;
  /** In bytes. */
  rowAlignment: number;
  bottomUp: boolean;
}

export interface ImageReading {
  /** A planar pixel format. */
  format: string;
  width: number;
  height: number;
  /** Reads uncompressed BMP as EBMP. */
  bitmaps: boolean;
  /** Frame n is the file's nth image, cut or padded to the size. */
  paged: boolean;
  /** The file has V where its format has U. */
  swapChroma: boolean;
  /** For files without a header. */
  raster?: Raster;
}

export interface Destination {
  path: string;
  /** A libav muxer, or "packets" for a packet file. */
  format: string;
  options: Readonly<Record<string, string>>;
}

/** A track, and how to decode it. */
export interface MediaTrack {
  readonly file: MediaFile;
  readonly track: number;
  readonly threads: number;
  /** Names with commas between them. The first that fits the codec is used, else libav's own choice. */
  readonly decoder: string;
  readonly decoderOptions: Readonly<Record<string, string>>;
}

/** Numbered as in libav, which follows ITU-T H.273 for the first three. */
export interface ColorTags {
  matrix: number;
  primaries: number;
  transfer: number;
  /** 0 unknown, 1 limited, 2 full. */
  range: number;
  /** 0 unknown, 1 left, 2 centre, 3 top left… */
  chromaLocation: number;
}

/** How to show a picture. Zero, or an empty list, is unknown. */
export interface DisplayTags {
  /** Degrees clockwise, before the picture is mirrored left to right. */
  rotation: number;
  mirrored: boolean;
  /** Of the mastering display: x and y of red, green, blue and white, in steps of 1/50,000. */
  chromaticities: readonly number[];
  /** These two are in steps of 1/10,000 cd/m², and the next two in cd/m². */
  minLuminance: number;
  maxLuminance: number;
  maxContentLight: number;
  maxAverageLight: number;
}

/** The field that is shown first. */
export type FieldOrder = "top" | "bottom";

export interface VideoEncoding extends ColorTags {
  encoder: string;
  options: Readonly<Record<string, string>>;
  width: number;
  height: number;
  fps: Fraction;
  threads: number;
  display: DisplayTags;
  sampleAspect?: Fraction;
  fieldOrder?: FieldOrder;
  /** Whether the encoder is told of the fields, and not only the container. */
  codesFields: boolean;
  /** Asks the encoder for a keyframe at each cut. */
  keysScenes?: boolean;
  /** What the encoder gets; frames are converted if they differ. */
  format: string;
  input: { format: string; matrix: number; range: number };
}

/** Where a track's encoder is replaced by one with other settings. */
export interface EncodingChanges {
  /** Errors about a setting start with its name. */
  settings: readonly { name: string; encoding: VideoEncoding }[];
  /** In order, and after frame 0. `setting` is an index. */
  starts: readonly { frame: number; setting: number }[];
}

export interface AudioEncoding {
  encoder: string;
  options: Readonly<Record<string, string>>;
  channels: number;
  /** Without one, libav's usual layout for so many channels. */
  channelMask?: number;
  rate: number;
  format: string;
  input: { format: string; rate: number };
}
