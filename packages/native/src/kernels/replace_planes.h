#pragma once

#include "engine/kernel.h"

namespace framefarm {

// The input frame, with each plane i for which `changes(i)` replaced by a new one of its size and type, which
// `write(i, source, target)` fills. The other planes are shared with the input.
template <typename Changes, typename Write>
Frame ReplacePlanes(const Work& work, Changes changes, Write write) {
  const Frame& input = work.input();
  Frame frame = input;
  for (size_t i = 0; i < frame.size(); ++i) {
    if (!changes(i)) continue;
    frame[i] = Plane::Allocate(work.pool, input[i].width, input[i].height, input[i].sample_bytes);
    write(i, input[i], frame[i]);
  }
  return frame;
}

}  // namespace framefarm
