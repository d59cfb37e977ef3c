// Arithmetic that reads the same for integer and float lanes. Included once per vector target.

#if defined(FRAMEFARM_MASK_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_MASK_LANES_INL_H_
#undef FRAMEFARM_MASK_LANES_INL_H_
#else
#define FRAMEFARM_MASK_LANES_INL_H_
#endif

#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace masks {

template <class V>
constexpr bool kFloatLanes = std::is_same_v<hn::TFromV<V>, float>;

template <class D>
constexpr int kStep = static_cast<int>(hn::MaxLanes(D()));

// Highway's Min and Max treat NaN and signed zeros differently from target to target.
template <class V>
HWY_INLINE V Lower(V a, V b) {
  if constexpr (kFloatLanes<V>)
    return hn::IfThenElse(hn::Lt(a, b), a, b);
  else
    return hn::Min(a, b);
}

template <class V>
HWY_INLINE V Higher(V a, V b) {
  if constexpr (kFloatLanes<V>)
    return hn::IfThenElse(hn::Gt(a, b), a, b);
  else
    return hn::Max(a, b);
}

// These two saturate at the ends of an integer lane.
template <class V>
HWY_INLINE V Plus(V a, V b) {
  if constexpr (kFloatLanes<V>)
    return hn::Add(a, b);
  else
    return hn::SaturatedAdd(a, b);
}

template <class V>
HWY_INLINE V Minus(V a, V b) {
  if constexpr (kFloatLanes<V>)
    return hn::Sub(a, b);
  else
    return hn::SaturatedSub(a, b);
}

// Divides by 2 ** kBits; integers are rounded down.
template <int kBits, class V>
HWY_INLINE V Halved(V v) {
  if constexpr (kFloatLanes<V>)
    return hn::Mul(v, hn::Set(hn::DFromV<V>(), 1.0f / (1 << kBits)));
  else
    return hn::ShiftRight<kBits>(v);
}

// See MaskThresholds in kernel-params/masktools.ts.
template <class V>
HWY_INLINE V Thresholded(V strength, V low, V high, V peak) {
  return hn::IfThenElseZero(hn::Gt(strength, low), hn::IfThenElse(hn::Gt(strength, high), peak, strength));
}

// Loads samples into signed or float lanes that are at least as wide.
template <class D, typename T>
HWY_INLINE hn::Vec<D> LoadWide(D d, const T* samples) {
  const hn::Rebind<T, D> narrow;
  if constexpr (kFloatLanes<hn::Vec<D>>)
    return LoadAsFloat(d, samples);
  else if constexpr (sizeof(T) == sizeof(hn::TFromD<D>))
    return hn::BitCast(d, hn::LoadU(narrow, samples));
  else
    return hn::PromoteTo(d, hn::LoadU(narrow, samples));
}

// The values must fit the samples' type.
template <class D, typename T>
HWY_INLINE void StoreNarrow(hn::Vec<D> v, D, T* samples) {
  const hn::Rebind<T, D> narrow;
  if constexpr (sizeof(T) == sizeof(hn::TFromD<D>)) {
    hn::StoreU(hn::BitCast(narrow, v), narrow, samples);
  } else if constexpr (kFloatLanes<hn::Vec<D>>) {
    hn::StoreU(hn::DemoteTo(narrow, hn::ConvertTo(hn::RebindToSigned<D>(), v)), narrow, samples);
  } else {
    hn::StoreU(hn::DemoteTo(narrow, v), narrow, samples);
  }
}

}  // namespace masks
}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
