#pragma once

#include "engine/frame.h"

namespace framefarm {

// `frame`, once it is known to have three or more 8-bit planes of one size.
inline const Frame& RgbBytes(const Frame& frame) {
  bool fits = frame.size() >= 3;
  for (const Plane& plane : frame) {
    fits = fits && plane.sample_bytes == 1 && plane.width == frame[0].width && plane.height == frame[0].height;
  }
  if (!fits) throw std::invalid_argument("a kernel needs 8-bit RGB");
  return frame;
}

}  // namespace framefarm
