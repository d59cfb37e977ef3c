export interface OpenClDevice {
  readonly name: string;
  readonly platform: string;
  readonly version: string;
  readonly computeUnits: number;
  /** Its float arithmetic is that of IEEE 754. Other devices are never used. */
  readonly exact: boolean;
}

export interface OpenClFunctions {
  /** Empty on a machine without OpenCL. */
  openClDevices(): OpenClDevice[];
  /** The device that stands for this index, or for -1 the first exact one that is no CPU; undefined if there is none. */
  chooseOpenClDevice(index: number): number | undefined;
  /** How many results this process has read from devices. */
  openClReads(): number;
}
