#pragma once

#include "engine/frame.h"

namespace framefarm {

// What a path through a missing row costs. Lengths are in samples, and costs in steps of the searched samples.
struct PathCosts {
  float alpha;  // Weighs unlike neighbourhoods.
  float beta;   // Weighs a direction's length.
  float gamma;  // Weighs a change of direction.
  int radius;
  int reach;
  bool half_steps;
  bool cubic;
  bool three_windows;
  int peak;  // 0 for float samples.
};

// Float samples are searched as integers, with this many steps from black to white.
constexpr float kFloatSteps = 255 * 256;

// The row at `y` of rows that continue as their mirror image, without the first or last twice. It keeps y's parity.
inline int Reflected(int y, int size) {
  if (y >= 0 && y < size) return y;
  if (size == 1) return 0;
  const int period = 2 * (size - 1);
  const int phase = (y % period + period) % period;
  return phase < size ? phase : period - phase;
}

// Finds the cheapest path through each of the rows first, first + 2… of `frame`, whose other rows hold floats.
// The result has a row of int32 for each: how many samples further right the edge lies in the row above than in the row
// below. `mask`, if given, has a row for each too; far from its set samples, the direction is 0.
Plane CheapestDirections(const Plane& frame, int first, const Plane* mask, const PathCosts& costs, FramePool& pool);

}  // namespace framefarm
