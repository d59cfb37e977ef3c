#pragma once

#include <algorithm>
#include <cstring>

#include "engine/frame.h"

namespace framefarm {

// The costs that one plane of SangNom leaves to the right of subsampled chroma and below it. The plugin works on every
// plane in the same luma-sized rows, so U takes the luma's costs there for mismatches, and V those that U made of them.
class SangNomLeftovers {
 public:
  static constexpr int kDirections = 9;
  // A cost's effect halves with each column, so those further right are not worth a sweep.
  static constexpr int kColumns = 32;

  // The sizes are those of fields.
  SangNomLeftovers(const Plane& luma, const Plane& chroma, FramePool& pool)
      : width_(chroma.width),
        span_(std::min(chroma.width + kColumns, luma.width)),
        gaps_(chroma.height - 1),
        luma_gaps_(luma.height - 1),
        right_(Plane::Allocate(pool, kColumns * kDirections, chroma.height, luma.sample_bytes)),
        below_(Plane::Allocate(pool, span_, 2 * kDirections, luma.sample_bytes)) {
    std::memset(below_.data, 0, below_.stride * below_.height);
  }

  // The columns that a sweep of chroma covers.
  int span() const { return span_; }

  // The gaps that it covers: in 4:2:0 one more than it fills, for the next plane to find.
  int swept_gaps() const { return std::min(gaps_ + 1, luma_gaps_); }

  template <typename T>
  void Keep(int gap, int direction, const T* costs) {
    if (gap < gaps_)
      std::copy(costs + width_, costs + span_, right_.Row<T>(gap) + direction * kColumns);
    else if (gap < gaps_ + 2)
      std::copy_n(costs, span_, Below<T>(gap, direction));
  }

  // Fills `row` from the chroma's width on, for one of the chroma's gaps.
  template <typename T>
  void Extend(int gap, int direction, T* row) const {
    std::copy_n(right_.Row<T>(gap) + direction * kColumns, span_ - width_, row + width_);
  }

  // The whole row, for one of the two gaps after the chroma's last.
  template <typename T>
  T* Below(int gap, int direction) const {
    return below_.Row<T>((gap - gaps_) * kDirections + direction);
  }

 private:
  int width_;
  int span_;
  int gaps_;
  int luma_gaps_;
  Plane right_;
  Plane below_;
};

}  // namespace framefarm
