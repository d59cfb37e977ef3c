#pragma once

#include <array>
#include <cstddef>

namespace framefarm {

// Where a mask of three planes lies on one plane of the picture, and what each of the three paints.
struct MaskPlacement {
  int left, top;
  size_t first_mask;
  float peak;
  std::array<float, 3> colors, opacities;
};

}  // namespace framefarm
