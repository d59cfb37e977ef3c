// NNEDI3's predictor, as the product of a batch of windows and the matrix of weights. Neurons lie in lanes and samples
// are broadcast from their rows, so that no window is copied. nnedi_program.h has the same steps for OpenCL.

#if defined(FRAMEFARM_NNEDI_PREDICT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_NNEDI_PREDICT_INL_H_
#undef FRAMEFARM_NNEDI_PREDICT_INL_H_
#else
#define FRAMEFARM_NNEDI_PREDICT_INL_H_
#endif

#include <hwy/highway.h>

#include "kernels/restore/nnedi_model.h"
#include "kernels/restore/nnedi_prescreen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::nnedi::HWY_NAMESPACE {

// Pixels whose sums fit in registers together.
constexpr int kTile = HWY_TARGET == HWY_SCALAR ? 1 : kLanes == 16 ? 8 : 4;
// Pixels that use a panel while it is in the first-level cache.
constexpr int kBatch = 64;

template <class D>
HWY_INLINE float FoldLanes(D, hn::Vec<D> v) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (hn::MaxLanes(D()) > 1) {
    const hn::Half<D> half;
    return FoldLanes(half, hn::Add(hn::LowerHalf(half, v), hn::UpperHalf(half, v)));
  }
#endif
  return hn::GetLane(v);
}

// Adds the upper half to the lower until one is left, which is the same order at every vector width.
template <int kCount>
HWY_INLINE float Total(const float* parts) {
  const hn::CappedTag<float, kCount> d;
  constexpr int lanes = hn::MaxLanes(decltype(d)());
  hn::Vec<decltype(d)> sums[kCount / lanes];
  for (int i = 0; i < kCount / lanes; ++i) sums[i] = hn::LoadU(d, parts + i * lanes);
  for (int half = kCount / lanes / 2; half > 0; half /= 2) {
    for (int i = 0; i < half; ++i) sums[i] = hn::Add(sums[i], sums[i + half]);
  }
  return FoldLanes(d, sums[0]);
}

// Taylor's series around the nearest integer. The exponent stops at that of e⁸⁰, as in NNEDI3, and well above
// denormals.
HWY_INLINE VF PowerOfTwo(VF exponent) {
  const DF d;
  const hn::RebindToUnsigned<DF> du;
  const VF x = hn::Min(hn::Max(exponent, hn::Set(d, -60.0f)), hn::Set(d, 115.4156f));
  const VF rounder = hn::Set(d, 0x1.8p23f);
  const VF whole = hn::Add(x, rounder);
  const VF part = hn::Sub(x, hn::Sub(whole, rounder));
  VF power = hn::Set(d, 1.540353e-4f);
#pragma GCC unroll 6
  for (const float term : {1.333356e-3f, 9.618129e-3f, 5.550411e-2f, 0.2402265f, 0.6931472f, 1.0f}) {
    power = hn::Add(hn::Mul(power, part), hn::Set(d, term));
  }
  return hn::BitCast(d, hn::Add(hn::BitCast(du, power), hn::ShiftLeft<23>(hn::BitCast(du, whole))));
}

struct FloatSum {
  using Sample = float;
  static constexpr int kStep = 1;
  static HWY_INLINE VF Weights(const float* weights) { return hn::LoadU(DF(), weights); }
  static HWY_INLINE VF Samples(const float* samples) { return hn::Set(DF(), *samples); }
  HWY_INLINE FloatSum() : sum(hn::Zero(DF())) {}
  HWY_INLINE void Add(VF samples, VF weights) { sum = hn::Add(sum, hn::Mul(samples, weights)); }
  HWY_INLINE VF Result() const { return sum; }
  VF sum;
};

// Exact. The weights add up to 0, so no sum exceeds 144 × 32,767 × 255.
struct IntegerSum {
  using Sample = int16_t;
  static constexpr int kStep = 2;
#if HWY_TARGET == HWY_SCALAR
  static const int16_t* Weights(const int16_t* weights) { return weights; }
  static const int16_t* Samples(const int16_t* samples) { return samples; }
  void Add(const int16_t* samples, const int16_t* weights) { sum += samples[0] * weights[0] + samples[1] * weights[1]; }
  VF Result() const { return hn::Set(DF(), static_cast<float>(sum)); }
  int32_t sum = 0;
#else
  using D16 = hn::Repartition<int16_t, DF>;
  using D32 = hn::RebindToSigned<DF>;
  static HWY_INLINE hn::Vec<D16> Weights(const int16_t* weights) { return hn::LoadU(D16(), weights); }
  static HWY_INLINE hn::Vec<D16> Samples(const int16_t* samples) {
    int32_t pair;
    hwy::CopyBytes<sizeof pair>(samples, &pair);
    return hn::BitCast(D16(), hn::Set(D32(), pair));
  }
  HWY_INLINE IntegerSum() : even(hn::Zero(D32())), odd(hn::Zero(D32())) {}
  HWY_INLINE void Add(hn::Vec<D16> samples, hn::Vec<D16> weights) {
    even = hn::ReorderWidenMulAccumulate(D32(), samples, weights, even, odd);
  }
  HWY_INLINE VF Result() const { return hn::ConvertTo(DF(), hn::RearrangeToOddPlusEven(even, odd)); }
  hn::Vec<D32> even, odd;
#endif
};

struct Batch {
  // The pixels' columns; the last repeats up to a whole tile.
  int x[kBatch];
  int count;
  float mean[kBatch];
  float deviation[kBatch];
  float inverse_deviation[kBatch];
  HWY_ALIGN float gates[kBatch][kGates];
  HWY_ALIGN float gated_values[kBatch][kGates];
};

// Sums are of differences from a sample near the middle, or floats would lose a small variance to a large mean.
HWY_INLINE void MeasureWindows(const Model& model, const float* const* rows, Batch& batch) {
  const hn::CappedTag<float, 8> d;
  const float share = 1.0f / static_cast<float>(model.taps());
  float shifts[kBatch], squares[kBatch];
  for (int p = 0; p < batch.count; ++p) {
    const int x = batch.x[p];
    batch.mean[p] = rows[model.rows / 2][x + model.columns / 2 - 1];
    const auto middle = hn::Set(d, batch.mean[p]);
    float sum_parts[8], square_parts[8];
    for (int lane = 0; lane < 8; lane += hn::Lanes(d)) {
      auto sum = hn::Zero(d), square = hn::Zero(d);
      for (int row = 0; row < model.rows; ++row) {
        for (int k = lane; k < model.columns; k += 8) {
          const auto difference = hn::Sub(hn::LoadU(d, rows[row] + x + k), middle);
          sum = hn::Add(sum, difference);
          square = hn::Add(square, hn::Mul(difference, difference));
        }
      }
      hn::StoreU(sum, d, sum_parts + lane);
      hn::StoreU(square, d, square_parts + lane);
    }
    shifts[p] = Total<8>(sum_parts) * share;
    squares[p] = Total<8>(square_parts) * share;
  }
  const hn::CappedTag<float, kTile> t;
  const auto least = hn::Set(t, model.least_variance);
  for (int p = 0; p < batch.count; p += hn::Lanes(t)) {
    const auto shift = hn::LoadU(t, shifts + p);
    const auto variance = hn::Sub(hn::LoadU(t, squares + p), hn::Mul(shift, shift));
    const auto deviation = hn::Sqrt(hn::Max(variance, least));
    hn::StoreU(hn::Add(hn::LoadU(t, batch.mean + p), shift), t, batch.mean + p);
    hn::StoreU(hn::IfThenZeroElse(hn::Lt(variance, least), deviation), t, batch.deviation + p);
    hn::StoreU(hn::Div(hn::Set(t, 1), deviation), t, batch.inverse_deviation + p);
  }
}

// One vector of gates and one of values, from `neuron` on, for the tile of pixels from `first` on.
template <typename Sum, typename Sample = typename Sum::Sample>
HWY_INLINE void MultiplyTile(const Model& model, const Sample* const* rows, const Sample* weights, int neuron,
                             int first, Batch& batch) {
  const DF d;
  const int lane = neuron % kPanel;
  weights += (neuron - lane) * model.taps() + lane * Sum::kStep;
  Sum gates[kTile], values[kTile];
  ptrdiff_t x[kTile];
#pragma GCC unroll 8
  for (int p = 0; p < kTile; ++p) x[p] = batch.x[first + p];
  for (int row = 0; row < model.rows; ++row) {
    const Sample* const end = rows[row] + model.columns;
    for (const Sample* at = rows[row]; at < end; at += Sum::kStep, weights += kPanel * Sum::kStep) {
      const auto gate_weights = Sum::Weights(weights), value_weights = Sum::Weights(weights + kGates * Sum::kStep);
#pragma GCC unroll 8
      for (int p = 0; p < kTile; ++p) {
        const auto samples = Sum::Samples(at + x[p]);
        gates[p].Add(samples, gate_weights);
        values[p].Add(samples, value_weights);
      }
    }
  }
  const float *scales = &model.scales[neuron], *biases = &model.biases[neuron];
#pragma GCC unroll 8
  for (int p = 0; p < kTile; ++p) {
    const VF inverse = hn::Set(d, batch.inverse_deviation[first + p]);
    const VF gate_sum = hn::Mul(gates[p].Result(), hn::LoadU(d, scales));
    const VF value_sum = hn::Mul(values[p].Result(), hn::LoadU(d, scales + kGates));
    const VF gate = PowerOfTwo(hn::Add(hn::Mul(gate_sum, inverse), hn::LoadU(d, biases)));
    const VF value = Elliott(hn::Add(hn::Mul(value_sum, inverse), hn::LoadU(d, biases + kGates)));
    float *gate_total = batch.gates[first + p] + lane, *value_total = batch.gated_values[first + p] + lane;
    hn::Store(hn::Add(hn::Load(d, gate_total), gate), d, gate_total);
    hn::Store(hn::Add(hn::Load(d, value_total), hn::Mul(gate, value)), d, value_total);
  }
}

// Predicts out[x] for the listed columns. `rows` start at the left of the window of column 0; so do `samples`, which
// are the same rows in the type of the weights.
template <typename Sum, typename Sample = typename Sum::Sample>
HWY_NOINLINE void Predict(const Model& model, const float* const* rows, const Sample* const* samples,
                          const Sample* weights, std::span<const int> listed, float* out) {
  const float gain = 5.0f / static_cast<float>(model.networks);
  Batch batch;
  for (size_t start = 0; start < listed.size(); start += kBatch) {
    const int count = static_cast<int>(std::min<size_t>(kBatch, listed.size() - start));
    batch.count = (count + kTile - 1) / kTile * kTile;
    for (int p = 0; p < batch.count; ++p) batch.x[p] = listed[start + std::min(p, count - 1)];
    MeasureWindows(model, rows, batch);
    float mixes[kBatch] = {};
    for (int network = 0; network < model.networks; ++network) {
      std::memset(batch.gates, 0, batch.count * sizeof batch.gates[0]);
      std::memset(batch.gated_values, 0, batch.count * sizeof batch.gated_values[0]);
      for (int panel = network * model.panels; panel < (network + 1) * model.panels; ++panel) {
        for (int lane = 0; lane < kGates; lane += kLanes) {
          for (int first = 0; first < batch.count; first += kTile) {
            MultiplyTile<Sum>(model, samples, weights, panel * kPanel + lane, first, batch);
          }
        }
      }
      for (int p = 0; p < count; ++p) mixes[p] += Total<kGates>(batch.gated_values[p]) / Total<kGates>(batch.gates[p]);
    }
    for (int p = 0; p < count; ++p) out[batch.x[p]] = batch.mean[p] + mixes[p] * gain * batch.deviation[p];
  }
}

}  // namespace framefarm::nnedi::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
