#pragma once

#include <array>
#include <optional>

namespace framefarm {

// See ChromaSector in kernels.ts. Hues are given here as quarter turns round a diamond, which need no arc tangent.
struct ChromaSector {
  float start, end;
  float inner, outer, feather, reach;
};

// See ChromaTurn in kernels.ts.
struct ChromaTurn {
  static constexpr int kPeriod = 16;

  float neutral, cosine, sine, gain, gain_steps, rounding, low, high;
  std::array<float, kPeriod * kPeriod> dither;
  std::optional<ChromaSector> sector;
};

// See SectorMask in kernel-params/color.ts.
struct SectorMask {
  float neutral, inside, outside;
  ChromaSector sector;
};

}  // namespace framefarm
