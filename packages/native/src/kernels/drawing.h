#pragma once

#include <algorithm>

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
void Shade(const Plane& plane, Box box, float value, float opacity = kOpaque);

// A sample falls in bin `(sample + before) * scale + after`, rounded down and held within the bins. NaN gives the
// first.
struct BinScale {
  int bins;
  float before, scale, after;
};

// The arrays below need this many elements past a row's end.
constexpr int kSpareLanes = Plane::kOverrun / sizeof(int32_t);

void SortIntoBins(const Plane& plane, int y, const BinScale& scale, int32_t* bins);

// Sample x of row y becomes `shades[starts[x] + min(counts[x], most)]`.
void ShadeCounts(const int32_t* counts, const int32_t* starts, int most, const float* shades, const Plane& plot, int y);

}  // namespace framefarm
