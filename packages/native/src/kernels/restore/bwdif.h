#pragma once

#include "engine/frame.h"

namespace framefarm {

struct BwdifJob {
  const Plane& previous;
  const Plane& current;
  const Plane& next;
  const Plane* guesses;
  int first_missing_row;
  bool second_field;
  float threshold;
  float peak;
  bool show_motion;
};

}  // namespace framefarm
