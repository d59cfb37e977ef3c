#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "engine/kernel.h"

namespace framefarm {

// See `Canny` in kernel-params/edge-masks.ts.
struct CannySettings {
  enum class Output { kEdges, kMagnitude, kEdgeDirections, kDirections, kBlur };

  explicit CannySettings(const Params& p)
      : peak(p["peak"].Float()),
        scale(p["scale"].Float()),
        low(p["low"].Float()),
        high(p["high"].Float()),
        inset_border(p["insetBorder"].Bool()),
        euclidean(p["euclidean"].Bool()),
        weights(p["weights"].Array<float>()) {
    const std::array<std::string, 5> names{"edges", "magnitude", "edgeDirections", "directions", "blur"};
    const auto name = std::find(names.begin(), names.end(), p["output"].Text());
    if (name == names.end() || weights.empty()) throw std::invalid_argument("canny needs an output and a blur");
    output = static_cast<Output>(name - names.begin());
    for (size_t i = 0; i < taps.size(); ++i) taps[i] = p["operator"].Items().at(i).Float();
    for (size_t i = 0; i < directions.size(); ++i) directions[i] = p["directions"].Items().at(i).Float();
  }

  // The sample that the blur reads at position `i` of a line.
  int Mirrored(int i, int size) const {
    if (i >= 0 && i < size) return i;
    const int period = std::max(1, 2 * (size - inset_border));
    const int phase = (i % period + period) % period;
    return phase < size ? phase : period - phase - !inset_border;
  }

  Output output;
  float peak, scale, low, high;
  bool inset_border, euclidean;
  std::vector<float> weights;
  std::array<float, 3> taps;
  std::array<float, 4> directions;
};

enum Ridge : uint8_t { kNoRidge, kWeakRidge, kStrongRidge, kJoinedRidge };

// Turns each weak ridge that leads to a strong one into a joined one. The border must hold no ridge.
inline void JoinRidges(const Plane& ridges) {
  const ptrdiff_t down = ridges.stride;
  const std::array<ptrdiff_t, 8> neighbours{-down - 1, -down, -down + 1, -1, 1, down - 1, down, down + 1};
  std::vector<uint8_t*> open;
  for (int y = 1; y < ridges.height - 1; ++y) {
    uint8_t* next = ridges.Row(y);
    uint8_t* const end = next + ridges.width;
    while ((next = static_cast<uint8_t*>(std::memchr(next, kStrongRidge, end - next)))) {
      for (uint8_t* at = next++;; open.pop_back()) {
        for (const ptrdiff_t offset : neighbours) {
          if (at[offset] != kWeakRidge) continue;
          at[offset] = kJoinedRidge;
          open.push_back(at + offset);
        }
        if (open.empty()) break;
        at = open.back();
      }
    }
  }
}

}  // namespace framefarm
