// The modes of Repair, which limit each sample by the square around it in a reference frame.

#include "kernels/restore/stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/repair.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/square-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace stencil {
namespace {

// Lines take in the centre, and are judged by what they do to the sample.
template <int kCost>
struct JudgedOnSample {
  template <class V>
  static HWY_INLINE Cheapest<V> For(Span<V> line, V centre, V sample, const Saturation<V>& limits) {
    return ClipToLine<kCost>::For(line.With(centre), sample, limits);
  }
};

// The line is the one that RemoveGrain would choose in the reference.
template <int kCost>
struct JudgedOnCentre {
  template <class V>
  static HWY_INLINE Cheapest<V> For(Span<V> line, V centre, V sample, const Saturation<V>& limits) {
    return {LineCost<kCost>(line, centre, limits), line.With(centre).Clip(sample)};
  }
};

// How far it is from v to the nearest neighbour (0), to the second nearest (1), or to both ends of a line (2).
template <int kKind, class V>
HWY_INLINE V Reach(const Square<V>& q, V v, const Saturation<V>& limits) {
  if constexpr (kKind == 2) {
    return BestLine<ClipToLine<18>>(q, v, limits).cost;
  } else {
    const Square<V> distances{Distance(v, q.nw), Distance(v, q.n),  Distance(v, q.ne), Distance(v, q.w), v,
                              Distance(v, q.e),  Distance(v, q.sw), Distance(v, q.s),  Distance(v, q.se)};
    return Ranked(distances).rank[kKind];
  }
}

template <int kMode>
struct RepairRule {
  template <typename T>
  static HWY_INLINE auto Apply(const Window<T>& at) {
    const auto q = SquareAt(at);
    const auto sample = at.At(3);
    if constexpr (kMode >= 2 && kMode <= 4) {
      // Rank k among all nine is the centre, clipped to ranks k − 1 and k among its neighbours.
      const auto ranking = Ranked(q);
      const auto outer = ranking.Inner(kMode - 2), inner = ranking.Inner(kMode - 1);
      const auto low = Most(outer.low, Least(inner.low, q.centre));
      const auto high = Least(outer.high, Most(inner.high, q.centre));
      return Most(Least(sample, high), low);
    } else if constexpr (kMode <= 9) {
      return BestLine<JudgedOnSample<kMode>>(q, q.centre, sample, at.limits).value;
    } else if constexpr (kMode == 10) {
      return Nearest(sample, q.w, q.centre, q.e, q.nw, q.ne, q.n, q.sw, q.se, q.s);
    } else if constexpr (kMode <= 14) {
      return Ranked(q).Inner(kMode - 11).With(q.centre).Clip(sample);
    } else if constexpr (kMode == 15 || kMode == 16 || kMode == 18) {
      return BestLine<JudgedOnCentre<kMode == 18 ? 18 : kMode - 10>>(q, q.centre, sample, at.limits).value;
    } else if constexpr (kMode >= 19 && kMode <= 21) {
      return at.limits.Around(q.centre, Reach<kMode - 19>(q, q.centre, at.limits)).Clip(sample);
    } else if constexpr (kMode >= 22 && kMode <= 24) {
      return at.limits.Around(sample, Reach<kMode - 22>(q, sample, at.limits)).Clip(q.centre);
    } else {
      return PairRange<kMode>(q).With(q.centre).Clip(sample);
    }
  }
};

}  // namespace
}  // namespace stencil

Stencil RepairStencil(int mode, int sample_bytes) {
  // Two pairs of modes are equal.
  const int rule = mode == 1 ? 11 : mode == 28 ? 27 : mode;
  const auto row = stencil::RowFilter<stencil::RepairRule, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18,
                                      19, 20, 21, 22, 23, 24, 26, 27>(rule, sample_bytes);
  return {row, {{1, -1}, {1, 0}, {1, 1}, {0, 0}}, true};
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(RepairStencil);

namespace {

Stencil Choose(int mode, int sample_bytes) { return HWY_DYNAMIC_DISPATCH(RepairStencil)(mode, sample_bytes); }

const bool kRegistered = RegisterKernel<StencilKernelOf<Choose>>("repair");

}  // namespace
}  // namespace framefarm
#endif
