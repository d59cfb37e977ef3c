#pragma once

#include <span>
#include <vector>

#include "media/libav.h"

namespace framefarm {

// The timestamps of a variable-rate track's frames.
class FrameClock {
 public:
  // MPEG's clock. It also holds Matroska's milliseconds and QuickTime's 600ths exactly.
  static constexpr AVRational kTick{1, 90'000};

  // The second at which each of the next frames starts, and the last of them ends.
  void Append(std::span<const double> seconds);

  bool empty() const { return ticks_.empty(); }

  // Strictly increasing. Negative frames, at which reordered ones are decoded, are as long as the first.
  int64_t TickOf(int64_t frame) const;

 private:
  std::vector<int64_t> ticks_;
  double end_ = 0;
};

}  // namespace framefarm
