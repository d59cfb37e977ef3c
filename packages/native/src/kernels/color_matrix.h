#pragma once

#include <array>

namespace framefarm {

// One output of a ColorMatrix in kernel-params/conversion.ts.
struct MatrixRow {
  std::array<float, 3> zeros, weights;
  float bias, low, high;
};

}  // namespace framefarm
