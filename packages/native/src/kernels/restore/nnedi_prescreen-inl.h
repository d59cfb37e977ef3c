// NNEDI3's prescreeners, with a run of the network in each lane. nnedi_program.h has the same steps for OpenCL.

#if defined(FRAMEFARM_NNEDI_PRESCREEN_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_NNEDI_PRESCREEN_INL_H_
#undef FRAMEFARM_NNEDI_PRESCREEN_INL_H_
#else
#define FRAMEFARM_NNEDI_PRESCREEN_INL_H_
#endif

#include <hwy/highway.h>

#include "kernels/restore/nnedi_model.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::nnedi::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using DF = hn::ScalableTag<float>;
using VF = hn::Vec<DF>;
constexpr int kLanes = hn::MaxLanes(DF());

HWY_INLINE VF Elliott(VF x) { return hn::Div(x, hn::Add(hn::Set(DF(), 1), hn::Abs(x))); }

// Four neurons on `inputs` values. Gives the weights of the next layer.
template <typename Input>
HWY_INLINE const float* Layer(const float* weights, int inputs, const Input& input, VF* HWY_RESTRICT out) {
  const DF d;
  VF sums[4];
#pragma GCC unroll 4
  for (int n = 0; n < 4; ++n) sums[n] = hn::Set(d, weights[4 * inputs + n]);
  for (int k = 0; k < inputs; ++k) {
    const VF value = input(k);
#pragma GCC unroll 4
    for (int n = 0; n < 4; ++n) sums[n] = hn::Add(sums[n], hn::Mul(value, hn::Set(d, weights[4 * k + n])));
  }
#pragma GCC unroll 4
  for (int n = 0; n < 4; ++n) out[n] = sums[n];
  return weights + 4 * inputs + 4;
}

struct TapInput {
  HWY_INLINE VF operator()(int k) const { return hn::LoadU(DF(), taps[k] + run); }
  const float* const* taps;
  int run;
};

struct StateInput {
  HWY_INLINE VF operator()(int k) const { return state[k]; }
  const VF* state;
};

template <typename Mask>
HWY_INLINE uint32_t BitsOf(Mask mask) {
  uint8_t bytes[8] = {};
  hn::StoreMaskBits(DF(), mask, bytes);
  return bytes[0] | bytes[1] << 8;
}

// Lists the columns that need the predictor, and counts them. Run r of the network reads taps[k][r].
HWY_NOINLINE int Prescreen(const Model& model, const float* const* taps, int width, int* listed) {
  const int span = model.span;
  int count = 0;
  const auto list = [&](uint32_t lanes, int first) {
    for (; lanes != 0; lanes &= lanes - 1) {
      const int x = first + span * static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero32(lanes));
      listed[count] = x;
      count += x < width;
    }
  };
  for (int run = 0; run * span < width; run += kLanes) {
    VF state[8], last[4];
    const float* next = Layer(model.prescreener.data(), span == 1 ? 48 : 64, TapInput{taps, run}, state);
    for (int n = span == 1 ? 1 : 0; n < 4; ++n) state[n] = Elliott(state[n]);
    next = Layer(next, 4, StateInput{state}, state + 4);
    if (span == 4) {
      for (int n = 0; n < 4; ++n) list(BitsOf(hn::Le(state[4 + n], hn::Zero(DF()))), 4 * run + n);
      continue;
    }
    for (int n = 4; n < 8; ++n) state[n] = Elliott(state[n]);
    Layer(next, 8, StateInput{state}, last);
    list(BitsOf(hn::Gt(hn::Max(last[2], last[3]), hn::Max(last[0], last[1]))), run);
  }
  return count;
}

}  // namespace framefarm::nnedi::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
