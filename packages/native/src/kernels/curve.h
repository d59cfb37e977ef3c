#pragma once

#include <array>
#include <vector>

namespace framefarm {

// See Curve in kernel-params/color.ts.
struct Curve {
  static constexpr int kPeriod = 16;

  float scale, offset, domain_low, domain_high, exponent, span, base, low, high;
  std::array<float, kPeriod * kPeriod> dither{};
  std::vector<float> row_offsets{};
};

}  // namespace framefarm
