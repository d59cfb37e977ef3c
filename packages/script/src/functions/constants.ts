import type { Value } from "../values.ts";

/** The globals that AviSynth+ itself defines: truth values, and the arguments of its tuning functions. */
export const LANGUAGE_CONSTANTS: readonly (readonly [string, Value])[] = Object.entries({
  true: true,
  false: false,
  yes: true,
  no: false,
  last: undefined,
  mt_nice_filter: 1n,
  mt_multi_instance: 2n,
  mt_serialized: 3n,
  mt_special_mt: 4n,
  cache_fast_start: 0n,
  cache_optimal_size: 1n,
  log_error: 1n,
  log_warning: 2n,
  log_info: 3n,
  log_debug: 4n,
  dev_type_cpu: 1n,
  dev_type_cuda: 2n,
  dev_cuda_pinned_host: 0n,
  dev_free_threshold: 1n,
});
