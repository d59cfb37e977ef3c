#pragma once

#include <optional>
#include <vector>

namespace framefarm {

// See RangeMarks in kernel-params/color.ts.
struct RangeMarks {
  struct Mark {
    float code;
    std::optional<float> y;
    float u, v;
  };

  float low = 0, high = 0;
  bool luma = false;
  float below = 0, above = 0;
  std::vector<Mark> marks;
};

}  // namespace framefarm
