#pragma once

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "engine/kernel.h"

namespace framefarm {

// The frame with copies of its first `count` planes, which the caller may draw on.
inline Frame Drawable(const Frame& input, size_t count, FramePool& pool) {
  Frame frame = input;
  for (size_t i = 0; i < count; ++i) {
    const Plane& source = input.at(i);
    frame[i] = Plane::Allocate(pool, source.width, source.height, source.sample_bytes);
    for (int y = 0; y < source.height; ++y) std::ranges::copy(source.RowBytes(y), frame[i].Row(y));
  }
  return frame;
}

struct Box {
  int left, top, right, bottom;
};

constexpr float kOpaque = 256;

// Moves the samples in the box towards `value`. Integer results are rounded down.
inline void Shade(const Plane& plane, Box box, float value, float opacity = kOpaque) {
  const int left = std::max(box.left, 0);
  const int right = std::min(box.right, plane.width);
  if (left >= right) return;
  VisitSampleType(plane.sample_bytes, [&]<typename T>(T) {
    for (int y = std::max(box.top, 0); y < std::min(box.bottom, plane.height); ++y) {
      const std::span<T> row(plane.Row<T>(y) + left, plane.Row<T>(y) + right);
      if (opacity >= kOpaque) {
        std::ranges::fill(row, static_cast<T>(value));
      } else if constexpr (std::is_same_v<T, float>) {
        for (T& sample : row) sample = sample * (1 - opacity / kOpaque) + value * (opacity / kOpaque);
      } else {
        const int target = static_cast<int>(value);
        const int weight = static_cast<int>(opacity);
        for (T& sample : row) sample = static_cast<T>(sample + (((target - sample) * weight) >> 8));
      }
    }
  });
}

}  // namespace framefarm
