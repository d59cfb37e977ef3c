#pragma once

#include "engine/frame.h"

namespace framefarm {

// The extremes leave NaN out.
struct Measures {
  double sum, least, most;
};

Measures MeasuresOf(const Plane& plane);

}  // namespace framefarm
