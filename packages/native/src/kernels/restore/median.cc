// Clips each sample to what the samples before and after it, in time or in its column, make plausible.

#include "kernels/restore/stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/median.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace stencil {
namespace {

// The values of MedianMode.
enum { kOfFrames, kOfTrend, kOfRows, kOfRowsRelaxed };

// From `near` to where the step from `far` to `near` would lead next.
template <class V>
HWY_INLINE Span<V> Trend(V near, V far, const Saturation<V>& limits) {
  return {limits.Lower(near, Excess(far, near)), limits.Raise(near, Excess(near, far))};
}

template <int kMode>
struct MedianRule {
  template <typename T>
  static HWY_INLINE auto Apply(const Window<T>& at) {
    auto allowed = Between(at.At(1), at.At(2));
    if constexpr (kMode == kOfTrend) {
      allowed = {Trend(allowed.low, at.At(2), at.limits).low, Trend(allowed.high, at.At(2), at.limits).high};
    } else if constexpr (kMode == kOfRowsRelaxed) {
      const auto above = Trend(at.At(1), at.At(3), at.limits), below = Trend(at.At(2), at.At(4), at.limits);
      allowed = allowed.With(decltype(allowed){Most(above.low, below.low), Least(above.high, below.high)});
    }
    return allowed.Clip(at.At(0));
  }
};

Stencil Chosen(int mode, int sample_bytes) {
  const auto row =
      RowFilter<MedianRule, kOfFrames, kOfTrend, kOfRowsRelaxed>(mode == kOfRows ? kOfFrames : mode, sample_bytes);
  if (mode == kOfRows) return {row, {{0, 0}, {0, -1}, {0, 1}}};
  if (mode == kOfRowsRelaxed) return {row, {{0, 0}, {0, -1}, {0, 1}, {0, -2}, {0, 2}}};
  return {row, {{0, 0}, {1, 0}, {2, 0}}};
}

}  // namespace
}  // namespace stencil

Stencil MedianStencil(int mode, int sample_bytes) { return stencil::Chosen(mode, sample_bytes); }

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MedianStencil);

namespace {

Stencil Choose(int mode, int sample_bytes) { return HWY_DYNAMIC_DISPATCH(MedianStencil)(mode, sample_bytes); }

const bool kRegistered = RegisterKernel<StencilKernelOf<Choose>>("median");

}  // namespace
}  // namespace framefarm
#endif
