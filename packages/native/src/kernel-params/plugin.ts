export type PluginKernelParam = { name: string } & ({ number: number } | { text: string } | { array: Uint8Array });

/** A kernel in a plugin's shared library. */
export interface PluginKernel {
  /** As given to `openKernelLibrary`; the same on every machine. */
  library: string;
  kernel: string;
  params: readonly PluginKernelParam[];
  /** Of the output. One that is `kept` is the first input's. */
  planes: readonly { width: number; height: number; sampleBytes: number; kept: boolean }[];
}
