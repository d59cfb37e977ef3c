// Arithmetic that stays in lanes of the samples' own type. Included once per vector target.

#if defined(FRAMEFARM_SAMPLE_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_SAMPLE_LANES_INL_H_
#undef FRAMEFARM_SAMPLE_LANES_INL_H_
#else
#define FRAMEFARM_SAMPLE_LANES_INL_H_
#endif

#include <hwy/highway.h>

#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE::sample_lanes {

namespace hn = hwy::HWY_NAMESPACE;

template <class V>
constexpr bool kHoldsFloats = std::is_same_v<hn::TFromV<V>, float>;

// Min and Max treat NaN and zeros of either sign differently from target to target; these two do not.
template <class V>
HWY_INLINE V Lower(V a, V b) {
  if constexpr (kHoldsFloats<V>) {
    return hn::IfThenElse(hn::Lt(b, a), b, a);
  } else {
    return hn::Min(a, b);
  }
}

template <class V>
HWY_INLINE V Higher(V a, V b) {
  if constexpr (kHoldsFloats<V>) {
    return hn::IfThenElse(hn::Gt(b, a), b, a);
  } else {
    return hn::Max(a, b);
  }
}

// Integers stop at the ends of their type.
template <class V>
HWY_INLINE V Plus(V a, V b) {
  if constexpr (kHoldsFloats<V>) {
    return hn::Add(a, b);
  } else {
    return hn::SaturatedAdd(a, b);
  }
}

template <class V>
HWY_INLINE V Minus(V a, V b) {
  if constexpr (kHoldsFloats<V>) {
    return hn::Sub(a, b);
  } else {
    return hn::SaturatedSub(a, b);
  }
}

template <class V>
HWY_INLINE V Distance(V a, V b) {
  if constexpr (kHoldsFloats<V>) {
    return hn::AbsDiff(a, b);
  } else {
    return hn::Or(hn::SaturatedSub(a, b), hn::SaturatedSub(b, a));
  }
}

template <class V>
HWY_INLINE V MeanUp(V a, V b) {
  if constexpr (kHoldsFloats<V>) {
    return hn::Mul(hn::Add(a, b), hn::Set(hn::DFromV<V>(), 0.5f));
  } else {
    return hn::AverageRound(a, b);
  }
}

template <class V>
HWY_INLINE V MeanDown(V a, V b) {
  if constexpr (kHoldsFloats<V>) {
    return MeanUp(a, b);
  } else {
    return hn::Sub(hn::AverageRound(a, b), hn::And(hn::Xor(a, b), hn::Set(hn::DFromV<V>(), 1)));
  }
}

}  // namespace framefarm::HWY_NAMESPACE::sample_lanes
HWY_AFTER_NAMESPACE();

#endif
