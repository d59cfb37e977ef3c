#pragma once

#include <optional>

#include "kernels/resample_axis.h"

namespace framefarm {

// How one plane is resampled. The result of the first pass is rounded to the sample type, so their order matters.
struct ResamplePlan {
  std::optional<ResampleAxis> horizontal;
  std::optional<ResampleAxis> vertical;
  bool vertical_first;
  int peak;
};

}  // namespace framefarm
