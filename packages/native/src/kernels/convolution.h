#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/params.h"

namespace framefarm {

// One pass of the convolve kernel: a Convolution of kernels.ts, without its weights of zero.
struct Convolution {
  struct Tap {
    int row;  // Both count from the matrix's top left corner.
    int column;
    float weight;
  };

  // The same result for 8-bit samples in 16-bit lanes: centre + ((sum over taps + half) >> shift).
  // Taking the centre sample out of the sum is what makes that of a sharpening filter fit.
  struct Narrow {
    std::vector<Tap> taps;
    int shift;
  };

  explicit Convolution(const Params& params);

  int rows;
  int columns;
  float scale;
  float bias;
  std::vector<Tap> taps;
  std::optional<Narrow> narrow;
};

}  // namespace framefarm
