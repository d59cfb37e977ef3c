#pragma once

#include <cstdint>
#include <vector>

#include "engine/params.h"

namespace framefarm {

// Bits after the point in integer weights, as in AviSynth+: with more, sums of 16-bit samples could overflow.
template <typename T>
constexpr int kWeightBits = sizeof(T) == 1 ? 14 : 13;

// One direction of a resampling: output i is a weighted sum of the `taps` inputs from offsets[i] on.
struct ResampleAxis {
  // Outputs in one 32-bit lane at the most. The tables are padded to a multiple of this.
  static constexpr int kGroup = 4;

  // With `even_offsets`, windows of integer samples are widened to start at an even input, as the horizontal pass
  // multiplies aligned pairs.
  ResampleAxis(const Params& params, int sample_bytes, bool even_offsets);

  int source_size;
  int size;
  int taps;
  std::vector<int32_t> offsets;
  // For float samples: `taps` for each output.
  std::vector<float> weights;
  // For integer samples: `taps` is even, and each element holds two 16-bit weights, the first in the low half. A
  // window may then end past the source, with weights of 0 there.
  std::vector<int32_t> pairs;
};

}  // namespace framefarm
