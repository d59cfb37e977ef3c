// NNEDI3's networks, as kernel-params/nnedi.ts describes them, and the geometry that its back ends share.

#pragma once

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <vector>

#include "engine/frame.h"
#include "engine/params.h"

namespace framefarm::nnedi {

// Gates in a panel. Sums over gates are kept in this many parts, whatever the width of a vector.
constexpr int kGates = 16;
constexpr int kPanel = 2 * kGates;
constexpr int kMostRows = 6;
// Mirrored samples on each side of a row.
constexpr int kMargin = 32;

// Where a weight goes, for each neuron's weights of two neighbouring samples to lie side by side.
constexpr size_t PairedIndex(size_t index) {
  const size_t tap = index / kPanel, neuron = index % kPanel;
  return (tap / 2 * kPanel + neuron) * 2 + tap % 2;
}

struct Model {
  explicit Model(const Params& params);

  int taps() const { return columns * rows; }

  // 0 without a prescreener.
  int span = 0;
  std::vector<float> prescreener;

  bool integer;
  int columns;
  int rows;
  int networks;
  int panels;  // In each network.
  float least_variance;
  std::vector<float> scales;
  std::vector<float> biases;
  hwy::AlignedFreeUniquePtr<float[]> weights;
  // Instead of `weights`, if `integer`; in the order of PairedIndex.
  hwy::AlignedFreeUniquePtr<int16_t[]> pairs;
};

// The rows that are kept, and those to fill in.
struct Fields {
  // Of a row as floats, with its margins and room for whole vectors.
  int padded_width() const { return (kept.width + 63) / 64 * 64 + 4 * kMargin; }

  // Row `i` of the six kept rows around a missing one. The first and the last kept row repeat.
  int WindowRow(int missing_row, int i) const {
    return std::clamp(missing_row + keeps_top - kMostRows / 2 + i, 0, kept.height - 1);
  }

  Plane kept;
  Plane missing;
  bool keeps_top;
  float low;
  float high;
};

}  // namespace framefarm::nnedi
