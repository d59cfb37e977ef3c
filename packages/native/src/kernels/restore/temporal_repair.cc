// The modes of TemporalRepair, which limit each sample by how much a reference changes there from frame to frame.

#include "kernels/restore/stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/temporal_repair.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace stencil {
namespace {

// The taps are the sample to repair, and then the previous, current and next reference: level with it, above and below.
constexpr int kLevel = 1;

// Mode 3 measures the change to each other frame; 1 and 2 measure how far either lies below and above.
template <int kMode, typename T>
HWY_INLINE Span<typename Window<T>::V> Change(const Window<T>& at, int tap, int dx) {
  const auto previous = at.At(tap, dx), current = at.At(tap + 1, dx), next = at.At(tap + 2, dx);
  if constexpr (kMode == 3) return {Distance(current, previous), Distance(current, next)};
  return {Excess(current, Least(previous, next)), Excess(Most(previous, next), current)};
}

template <int kMode, typename T>
HWY_INLINE auto GreatestChange(const Window<T>& at) {
  auto most = Change<kMode>(at, kLevel, 0);
#pragma GCC unroll 8
  for (int i = 1; i < 9; ++i) {
    const auto change = Change<kMode>(at, kLevel + i / 3 * 3, (i + 1) % 3 - 1);
    most = {Most(most.low, change.low), Most(most.high, change.high)};
  }
  return most;
}

template <int kMode>
struct TemporalRule {
  template <typename T>
  static HWY_INLINE auto Apply(const Window<T>& at) {
    const auto sample = at.At(0), current = at.At(kLevel + 1);
    const auto others = Between(at.At(kLevel), at.At(kLevel + 2));
    const auto& limits = at.limits;
    if constexpr (kMode == 0) {
      return others.With(current).Clip(sample);
    } else if constexpr (kMode == 4) {
      // Only a reference that lies strictly between its neighbours in time leaves any freedom.
      const auto rise = Excess(current, others.low), fall = Excess(others.high, current);
      const auto high = Least(limits.Raise(others.low, limits.Total(rise, rise)), others.high);
      const auto low = Most(limits.Lower(others.high, limits.Total(fall, fall)), others.low);
      const auto fixed = hn::Or(hn::Eq(high, others.low), hn::Eq(low, others.high));
      return hn::IfThenElse(fixed, current, Most(Least(sample, high), low));
    } else {
      const auto [first, second] = GreatestChange<kMode>(at);
      if constexpr (kMode == 1) {
        return others.With(decltype(others){limits.Lower(current, first), limits.Raise(current, second)}).Clip(sample);
      } else {
        return limits.Around(current, kMode == 2 ? Most(first, second) : Least(first, second)).Clip(sample);
      }
    }
  }
};

}  // namespace
}  // namespace stencil

Stencil TemporalRepairStencil(int mode, int sample_bytes) {
  const auto row = stencil::RowFilter<stencil::TemporalRule, 0, 1, 2, 3, 4>(mode, sample_bytes);
  if (mode == 0 || mode == 4) return {row, {{0, 0}, {1, 0}, {2, 0}, {3, 0}}};
  return {row, {{0, 0}, {1, 0}, {2, 0}, {3, 0}, {1, -1}, {2, -1}, {3, -1}, {1, 1}, {2, 1}, {3, 1}}, true};
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(TemporalRepairStencil);

namespace {

Stencil Choose(int mode, int sample_bytes) { return HWY_DYNAMIC_DISPATCH(TemporalRepairStencil)(mode, sample_bytes); }

const bool kRegistered = RegisterKernel<StencilKernelOf<Choose>>("temporalRepair");

}  // namespace
}  // namespace framefarm
#endif
