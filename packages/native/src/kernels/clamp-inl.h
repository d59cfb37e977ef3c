// Included once per vector target.

#if defined(FRAMEFARM_CLAMP_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_CLAMP_INL_H_
#undef FRAMEFARM_CLAMP_INL_H_
#else
#define FRAMEFARM_CLAMP_INL_H_
#endif

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// NaN gives `low`. Min and Max will not do, as targets differ over NaN and the sign of zero.
template <class V>
HWY_INLINE V Within(V v, V low, V high) {
  const V raised = hn::IfThenElse(hn::Gt(v, low), v, low);
  return hn::IfThenElse(hn::Lt(raised, high), raised, high);
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
