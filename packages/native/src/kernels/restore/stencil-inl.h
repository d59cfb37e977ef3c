// Arithmetic on lanes as narrow as the samples, and the row loop of a Stencil. Included once per vector target.

#if defined(FRAMEFARM_STENCIL_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_STENCIL_INL_H_
#undef FRAMEFARM_STENCIL_INL_H_
#else
#define FRAMEFARM_STENCIL_INL_H_
#endif

#include "kernels/restore/stencil.h"
#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE::stencil {

template <class V>
constexpr bool kFloat = std::is_same_v<hn::TFromV<V>, float>;

// Given NaN or zeros of both signs, x86 returns the second operand. Other targets are made to do the same.
template <class V>
constexpr bool kMustSelect = kFloat<V> && !(HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4);

template <class V>
HWY_INLINE V Least(V a, V b) {
  if constexpr (kMustSelect<V>) return hn::IfThenElse(hn::Lt(a, b), a, b);
  return hn::Min(a, b);
}

template <class V>
HWY_INLINE V Most(V a, V b) {
  if constexpr (kMustSelect<V>) return hn::IfThenElse(hn::Gt(a, b), a, b);
  return hn::Max(a, b);
}

// a − b, or 0 if that is negative.
template <class V>
HWY_INLINE V Excess(V a, V b) {
  if constexpr (kFloat<V>) {
    return Most(hn::Sub(a, b), hn::Zero(hn::DFromV<V>()));
  } else {
    return hn::SaturatedSub(a, b);
  }
}

template <class V>
HWY_INLINE V Distance(V a, V b) {
  if constexpr (kFloat<V>) {
    return hn::Abs(hn::Sub(a, b));
  } else {
    return hn::Or(Excess(a, b), Excess(b, a));
  }
}

template <class V>
HWY_INLINE V Half(V v) {
  if constexpr (kFloat<V>) {
    return hn::Mul(v, hn::Set(hn::DFromV<V>(), 0.5f));
  } else {
    return hn::ShiftRight<1>(v);
  }
}

// Integers round up.
template <class V>
HWY_INLINE V Mean(V a, V b) {
  if constexpr (kFloat<V>) {
    return Half(hn::Add(a, b));
  } else {
    return hn::AverageRound(a, b);
  }
}

template <class V>
struct Span {
  HWY_INLINE V Clip(V v) const { return Most(Least(v, high), low); }
  HWY_INLINE V Width() const { return hn::Sub(high, low); }
  HWY_INLINE Span With(V v) const { return {Least(low, v), Most(high, v)}; }
  HWY_INLINE Span With(Span other) const { return {Least(low, other.low), Most(high, other.high)}; }

  V low;
  V high;
};

template <class V>
HWY_INLINE Span<V> Between(V a, V b) {
  return {Least(a, b), Most(a, b)};
}

// Sums that stop at the ends of the nominal range. As in RgTools, that holds for floats too.
template <class V>
struct Saturation {
  HWY_INLINE V Raise(V v, V by) const {
    if constexpr (kFloat<V>) {
      return Least(hn::Add(v, by), range.high);
    } else if constexpr (sizeof(hn::TFromV<V>) == 1) {
      return hn::SaturatedAdd(v, by);
    } else {
      return Least(hn::SaturatedAdd(v, by), range.high);
    }
  }

  HWY_INLINE V Lower(V v, V by) const {
    if constexpr (kFloat<V>) return Most(hn::Sub(v, by), range.low);
    return Excess(v, by);
  }

  HWY_INLINE Span<V> Around(V v, V reach) const { return {Lower(v, reach), Raise(v, reach)}; }

  // A sum of distances, which has no limit in floats.
  HWY_INLINE V Total(V a, V b) const {
    if constexpr (kFloat<V>) return hn::Add(a, b);
    return Raise(a, b);
  }

  Span<V> range;
};

// What a rule sees: the samples of each tap, from one column on.
template <typename T>
struct Window {
  using D = hn::ScalableTag<T>;
  using V = hn::Vec<D>;

  HWY_INLINE V At(int tap, int dx = 0) const {
    return hn::LoadU(D(), reinterpret_cast<const T*>(row.taps[tap]) + x + dx);
  }

  const StencilRow& row;
  ptrdiff_t x;
  Saturation<V> limits;
};

// The column after x at which to store a vector. Only the first store of a row is unaligned.
template <class D>
HWY_INLINE ptrdiff_t NextColumn(D d, ptrdiff_t x) {
  return (x | static_cast<ptrdiff_t>(hn::Lanes(d) - 1)) + 1;
}

template <class Rule, typename T>
HWY_FLATTEN void FilterRow(const StencilRow& given) {
  // A copy, which the stores cannot alias.
  const StencilRow row = given;
  const hn::ScalableTag<T> d;
  Window<T> window{row, row.first, {{hn::Set(d, static_cast<T>(row.low)), hn::Set(d, static_cast<T>(row.high))}}};
  for (; window.x < row.end; window.x = NextColumn(d, window.x))
    hn::StoreU(Rule::Apply(window), d, reinterpret_cast<T*>(row.out) + window.x);
}

// The row loop of Rule<mode>, or null if `mode` is not among kModes.
template <template <int> class Rule, int... kModes>
auto RowFilter(int mode, int sample_bytes) {
  void (*found)(const StencilRow&) = nullptr;
  VisitSampleType(sample_bytes,
                  [&]<typename T>(T) { ((found = mode == kModes ? &FilterRow<Rule<kModes>, T> : found), ...); });
  return found;
}

}  // namespace framefarm::HWY_NAMESPACE::stencil
HWY_AFTER_NAMESPACE();

#endif
