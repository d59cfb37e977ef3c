// What EEDI2's stages say about vectors of samples and directions. Included once per vector target.

#if defined(FRAMEFARM_EEDI2_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_EEDI2_LANES_INL_H_
#undef FRAMEFARM_EEDI2_LANES_INL_H_
#else
#define FRAMEFARM_EEDI2_LANES_INL_H_
#endif

#include <hwy/highway.h>

#include "kernels/restore/eedi2.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE::eedi2 {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<int32_t> kInts;
constexpr hn::ScalableTag<float> kFloats;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(kInts));
using Ints = hn::Vec<decltype(kInts)>;
using Flags = hn::Mask<decltype(kInts)>;

HWY_INLINE Ints All(int value) { return hn::Set(kInts, value); }
HWY_INLINE Ints At(const int32_t* place) { return hn::LoadU(kInts, place); }
HWY_INLINE void Put(Ints value, int32_t* place) { hn::StoreU(value, kInts, place); }
HWY_INLINE Ints Gap(Ints a, Ints b) { return hn::Abs(a - b); }
HWY_INLINE Flags Near(Ints a, Ints b, Ints limit) { return hn::Not(Gap(a, b) > limit); }
HWY_INLINE bool None(Flags flags) { return hn::AllFalse(kInts, flags); }
HWY_INLINE Ints Counted(Ints count, Flags flags) { return count - hn::VecFromMask(kInts, flags); }

// The lanes from column x on that lie at least `margin` inside the row.
HWY_INLINE Flags Inside(int x, int margin, int width) {
  const Ints column = hn::Iota(kInts, x);
  return hn::And(column > All(margin - 1), column < All(width - margin));
}

// Divides by 2 to the power of `bits`, towards zero.
HWY_INLINE Ints Truncated(Ints value, int bits) {
  return hn::ShiftRightSame(value + hn::And(hn::BroadcastSignBit(value), All((1 << bits) - 1)), bits);
}

// How far another direction may lie from this one and still agree: further for longer ones, and for none never.
HWY_INLINE Ints Tolerance(const Eedi2Plane& plane, Ints direction) {
  const Ints length = hn::ShiftRightSame(Gap(direction, All(plane.neutral)), plane.shift + 2);
  Ints steps = All(6);
#pragma GCC unroll 6
  for (int longer : {1, 3, 5, 8, 10, 12}) steps = Counted(steps, length > All(longer));
  return hn::IfThenElse(length > All(30), All(-1), hn::ShiftLeftSame(steps, plane.shift));
}

// Whether the variance of three samples from each row, times the square of their number, is below `limit`. Above 8
// bits, truncation can make it negative, which the original takes for a large one.
HWY_INLINE Flags Even(const Eedi2Plane& plane, const int32_t* const* rows, int row_count, int limit) {
  Ints sum = All(0), squares = All(0);
  for (int r = 0; r < row_count; ++r) {
    for (int dx = -1; dx <= 1; ++dx) {
      const Ints sample = At(rows[r] + dx), coarse = hn::ShiftRightSame(sample, plane.shift);
      sum = sum + sample;
      squares = squares + coarse * coarse;
    }
  }
  sum = hn::ShiftRightSame(sum, plane.shift);
  const Ints spread = All(3 * row_count) * squares - sum * sum;
  return hn::And(spread > All(-1), spread < All(limit));
}

}  // namespace framefarm::HWY_NAMESPACE::eedi2
HWY_AFTER_NAMESPACE();

#endif
