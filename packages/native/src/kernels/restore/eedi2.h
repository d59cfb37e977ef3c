#pragma once

#include <algorithm>

#include "engine/frame.h"

namespace framefarm {

// A plane of EEDI2's, with margins that make every neighbour readable.
template <typename T>
class Padded {
 public:
  // Covers the longest direction and a vector.
  static constexpr int kSide = 64;
  static constexpr int kRows = 2;

  Padded(FramePool& pool, int columns, int rows, int fill)
      : width(columns), height(rows), plane_(Plane::Allocate(pool, columns + 2 * kSide, rows + 2 * kRows, sizeof(T))) {
    std::fill_n(plane_.Row<T>(0), plane_.stride / sizeof(T) * plane_.height, static_cast<T>(fill));
  }

  T* operator[](int y) const { return plane_.Row<T>(y + kRows) + kSide; }

  int width;
  int height;

 private:
  Plane plane_;
};

using Grid = Padded<int32_t>;

// One plane's work. A direction map holds `neutral` plus four 8-bit steps for each sample that an edge moves to the
// right from one row to the row above, or `peak` for no direction. Masks hold 0 or `peak`.
struct Eedi2Plane {
  Grid Blank(int fill) const { return {pool, width, height, fill}; }

  FramePool& pool;
  int width, height;
  int shift;  // Bits above 8.
  int peak, neutral;
  int magnitude, laplacian, variance;
  int erosion, dilation;
  int reach;
  int short_reach;  // Where the map's direction does not fit.
  int noise;
};

// These have the rows of `source`.
Grid FindEdges(const Eedi2Plane& plane, const Grid& source);
Grid FindDirections(const Eedi2Plane& plane, const Grid& source, const Grid& edges);

// Row i of these lies between rows i and i + 1 of the source.
struct MissingRows {
  Grid edges;
  Grid directions;
};
MissingRows DirectionsBetween(const Eedi2Plane& plane, const Grid& edges, const Grid& directions);

// Brings directions in line with their neighbours, drops those that have too few, and fills holes.
Grid SmoothDirections(const Eedi2Plane& plane, const Grid& edges, const Grid& directions);

// A mask of corners and junctions, by Harris's measure.
Grid FindCorners(const Eedi2Plane& plane, const Grid& source);

}  // namespace framefarm
