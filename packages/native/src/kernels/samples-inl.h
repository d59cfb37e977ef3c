// Loads and stores between any sample type and lanes of float. Included once per vector target.

#if defined(FRAMEFARM_SAMPLES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_SAMPLES_INL_H_
#undef FRAMEFARM_SAMPLES_INL_H_
#else
#define FRAMEFARM_SAMPLES_INL_H_
#endif

#include <hwy/highway.h>

#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class D, typename T>
HWY_INLINE hn::Vec<D> LoadAsFloat(D d, const T* samples) {
  if constexpr (std::is_same_v<T, float>) {
    return hn::LoadU(d, samples);
  } else {
    return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), hn::LoadU(hn::Rebind<T, D>(), samples)));
  }
}

// Integer samples are clamped to [0, peak] and truncated; NaN gives 0 on every target.
template <class D, typename T>
HWY_INLINE void StoreFromFloat(hn::Vec<D> v, D d, hn::Vec<D> peak, T* samples) {
  if constexpr (std::is_same_v<T, float>) {
    hn::StoreU(v, d, samples);
  } else {
    const hn::Rebind<T, D> narrow;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
    // Here a maximum with NaN is its second operand.
    const auto raised = hn::Max(v, hn::Zero(d));
#else
    const auto raised = hn::IfThenElseZero(hn::Gt(v, hn::Zero(d)), v);
#endif
    const auto whole = hn::Min(raised, peak);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    // Highway would guard the conversion and the narrowing against values that cannot come.
    if constexpr (sizeof(v) == 64) {
      const __m512i lanes = _mm512_maskz_cvttps_epi32(0xffff, whole.raw);
      if constexpr (sizeof(T) == 1)
        hn::StoreU(hn::Vec<decltype(narrow)>{_mm512_maskz_cvtusepi32_epi8(0xffff, lanes)}, narrow, samples);
      else
        hn::StoreU(hn::Vec<decltype(narrow)>{_mm512_maskz_cvtusepi32_epi16(0xffff, lanes)}, narrow, samples);
      return;
    }
#endif
    hn::StoreU(hn::DemoteTo(narrow, hn::ConvertTo(hn::RebindToSigned<D>(), whole)), narrow, samples);
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
