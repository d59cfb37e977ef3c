#pragma once

#include <array>
#include <vector>

namespace framefarm {

// A RegriddedPlane of kernel-params/blend.ts.
struct Regridding {
  struct Term {
    int plane;
    float weight;
  };
  std::vector<Term> terms;
  float bias, peak;
  int left, top, width, height, shift_x, shift_y;
  std::array<float, 3> taps;
};

}  // namespace framefarm
