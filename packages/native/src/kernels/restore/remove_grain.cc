// The modes of RemoveGrain.

#include "kernels/restore/stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/remove_grain.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/square-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace stencil {
namespace {

// Taking 1 off one side offsets the upward rounding of a cascade of means. This is how RgTools' vector code blurs.
template <class V>
HWY_INLINE V UnbiasedMean(V a, V lowered) {
  if constexpr (kFloat<V>) return Mean(a, lowered);
  return Mean(a, Excess(lowered, hn::Set(hn::DFromV<V>(), 1)));
}

template <class V>
HWY_INLINE V MeanRoundedDown(V a, V b) {
  if constexpr (kFloat<V>) return Mean(a, b);
  return hn::Add(hn::And(a, b), Half(hn::Xor(a, b)));
}

// Sums of nine samples, divided and rounded exactly.
template <class W>
HWY_INLINE W Ninth(W sum) {
  const hn::DFromV<W> d;
  if constexpr (sizeof(hn::TFromV<W>) == 2) {
    return hn::MulHigh(hn::Add(sum, hn::Set(d, 4)), hn::Set(d, 7282));
  } else {
    const hn::RebindToFloat<decltype(d)> f;
    const hn::RebindToSigned<decltype(d)> i;
    const auto raised = hn::Add(hn::ConvertTo(f, hn::BitCast(i, sum)), hn::Set(f, 4.5f));
    return hn::BitCast(d, hn::ConvertTo(i, hn::Mul(raised, hn::Set(f, 1 / 9.0f))));
  }
}

template <class V, class... Rest>
HWY_INLINE V MeanOfNine(V first, Rest... rest) {
  using T = hn::TFromV<V>;
  const hn::DFromV<V> d;
  if constexpr (kFloat<V>) {
    ((first = hn::Add(first, rest)), ...);
    return hn::Mul(first, hn::Set(d, 1 / 9.0f));
  } else if constexpr (HWY_TARGET == HWY_SCALAR) {
    return hn::Set(d, static_cast<T>((hn::GetLane(first) + (hn::GetLane(rest) + ...) + 4) / 9));
  } else {
    // Pairs of samples are summed as one wide lane. Taking the upper ones' sum off leaves that of the lower ones.
    constexpr int kBits = 8 * sizeof(T);
    const hn::RepartitionToWide<decltype(d)> wide;
    auto both = hn::BitCast(wide, first);
    auto upper = hn::ShiftRight<kBits>(both);
    ((both = hn::Add(both, hn::BitCast(wide, rest))), ...);
    ((upper = hn::Add(upper, hn::ShiftRight<kBits>(hn::BitCast(wide, rest)))), ...);
    const auto lower = hn::Sub(both, hn::ShiftLeft<kBits>(upper));
    return hn::BitCast(d, hn::Or(Ninth(lower), hn::ShiftLeft<kBits>(Ninth(upper))));
  }
}

// From the rows above and below, along the line whose ends are closest.
template <bool kSmooth, class V>
HWY_INLINE V Interpolated(const Square<V>& q) {
  const V blurred = UnbiasedMean(Mean(Mean(q.nw, q.n), Mean(q.n, q.ne)), Mean(Mean(q.sw, q.s), Mean(q.s, q.se)));
  Cheapest<V> best{q.Line(0).Width(), kSmooth ? q.Line(0).Clip(blurred) : Mean(q.nw, q.se)};
  best.Offer(q.Line(1).Width(), kSmooth ? q.Line(1).Clip(blurred) : Mean(q.ne, q.sw));
  best.Offer(q.Line(2).Width(), kSmooth ? q.Line(2).Clip(blurred) : Mean(q.n, q.s));
  return best.value;
}

template <bool kRoundOutwards, class V>
HWY_INLINE Span<V> Midpoint(V a, V b) {
  return {kRoundOutwards ? MeanRoundedDown(a, b) : Mean(a, b), Mean(a, b)};
}

// Takes back an overshoot beyond a line's ends, by at most its width or, if kGentle, its width less the overshoot.
template <bool kGentle, class V>
HWY_INLINE V Dehaloed(const Square<V>& q, const Saturation<V>& limits) {
  V down = hn::Zero(hn::DFromV<V>());
  V up = down;
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) {
    const Span<V> line = q.Line(i);
    const V over = Excess(q.centre, line.high);
    const V under = Excess(line.low, q.centre);
    down = Most(down, Least(over, kGentle ? Excess(line.Width(), over) : line.Width()));
    up = Most(up, Least(under, kGentle ? Excess(line.Width(), under) : line.Width()));
  }
  return limits.Raise(limits.Lower(q.centre, down), up);
}

// Moves the centre towards the nearer of the next values below and above it, by at most half of the way.
template <class V, class... Neighbours>
HWY_INLINE V Sharpened(V centre, const Saturation<V>& limits, Neighbours... others) {
  const V none = limits.range.Width();
  V below = none, above = none;
  ((below = Least(below, hn::IfThenElse(hn::Eq(Most(centre, others), centre), hn::Sub(centre, others), none))), ...);
  ((above = Least(above, hn::IfThenElse(hn::Eq(Least(centre, others), centre), hn::Sub(others, centre), none))), ...);
  const V raised = limits.Raise(centre, Least(Half(above), Excess(below, above)));
  return limits.Lower(raised, Least(Half(below), Excess(above, below)));
}

template <int kMode>
struct GrainRule {
  template <typename T>
  static HWY_INLINE auto Apply(const Window<T>& at) {
    const auto q = SquareAt(at);
    if constexpr (kMode <= 4) {
      return Ranked(q).Inner(kMode - 1).Clip(q.centre);
    } else if constexpr (kMode <= 9 || kMode == 18) {
      return BestLine<ClipToLine<kMode>>(q, q.centre, at.limits).value;
    } else if constexpr (kMode == 10) {
      return Nearest(q.centre, q.w, q.e, q.nw, q.ne, q.n, q.sw, q.se, q.s);
    } else if constexpr (kMode == 11) {
      const auto outer = Mean(Mean(q.n, Mean(q.nw, q.ne)), Mean(q.s, Mean(q.sw, q.se)));
      return UnbiasedMean(Mean(q.centre, Mean(q.w, q.e)), outer);
    } else if constexpr (kMode == 13 || kMode == 15) {
      return Interpolated<kMode == 15>(q);
    } else if constexpr (kMode == 19) {
      return UnbiasedMean(Mean(Mean(q.n, q.e), Mean(q.w, q.s)), Mean(Mean(q.nw, q.ne), Mean(q.sw, q.se)));
    } else if constexpr (kMode == 20) {
      return MeanOfNine(q.nw, q.n, q.ne, q.w, q.centre, q.e, q.sw, q.s, q.se);
    } else if constexpr (kMode == 21 || kMode == 22) {
      const auto diagonal = Midpoint<kMode == 21>(q.nw, q.se).With(Midpoint<kMode == 21>(q.ne, q.sw));
      return diagonal.With(Midpoint<kMode == 21>(q.n, q.s)).With(Midpoint<kMode == 21>(q.w, q.e)).Clip(q.centre);
    } else if constexpr (kMode == 23 || kMode == 24) {
      return Dehaloed<kMode == 24>(q, at.limits);
    } else if constexpr (kMode == 25) {
      return Sharpened(q.centre, at.limits, q.nw, q.n, q.ne, q.w, q.e, q.sw, q.s, q.se);
    } else {
      return PairRange<kMode>(q).Clip(q.centre);
    }
  }
};

}  // namespace
}  // namespace stencil

Stencil RemoveGrainStencil(int mode, int sample_bytes) {
  // 12 and 28 equal the modes before them; 14 and 16 do too, but on the other field.
  const int rule = mode == 12 || mode == 14 || mode == 16 || mode == 28 ? mode - 1 : mode;
  const auto row = stencil::RowFilter<stencil::GrainRule, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 15, 17, 18, 19, 20, 21,
                                      22, 23, 24, 25, 26, 27>(rule, sample_bytes);
  const auto field = rule == 13 || rule == 15 ? std::optional(mode - rule) : std::nullopt;
  return {row, {{0, -1}, {0, 0}, {0, 1}}, true, field};
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(RemoveGrainStencil);

namespace {

Stencil Choose(int mode, int sample_bytes) { return HWY_DYNAMIC_DISPATCH(RemoveGrainStencil)(mode, sample_bytes); }

const bool kRegistered = RegisterKernel<StencilKernelOf<Choose>>("removeGrain");

}  // namespace
}  // namespace framefarm
#endif
