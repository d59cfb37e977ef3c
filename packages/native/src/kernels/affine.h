#pragma once

#include <array>

namespace framefarm {

// out = (in + before[y % 16][x % 16]) * scale + after. For integer output the caller puts its rounding in `after`.
struct AffineMap {
  static constexpr int kPeriod = 16;

  std::array<float, kPeriod * kPeriod> before;
  float scale;
  float after;
};

}  // namespace framefarm
