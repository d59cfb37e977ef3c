// The vertical and horizontal passes of a resampling. Included once per vector target.
//
// Integer sums are exact and float sums add their terms in one order, so all targets give the same bits.

#if defined(FRAMEFARM_RESAMPLE_PASSES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_RESAMPLE_PASSES_INL_H_
#undef FRAMEFARM_RESAMPLE_PASSES_INL_H_
#else
#define FRAMEFARM_RESAMPLE_PASSES_INL_H_
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <type_traits>

#include "kernels/resample_axis.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

// Rows that the horizontal pass takes at once.
constexpr int kStripRows = 1;

// Output `i` of the axis, from sample(0) to sample(taps - 1).
template <typename T, typename Sample>
T WeightedSum(const ResampleAxis& axis, int i, int peak, const Sample& sample) {
  const size_t first = static_cast<size_t>(i) * axis.taps;
  if constexpr (std::is_same_v<T, float>) {
    float sum = 0;
    for (int k = 0; k < axis.taps; ++k) sum += sample(k) * axis.weights[first + k];
    return sum;
  } else {
    // The vector code centres 16-bit samples and sums in 32 bits; so does this, to overflow alike.
    constexpr int kCentre = sizeof(T) == 2 ? 0x8000 : 0;
    uint32_t sum = 1 << (kWeightBits<T> - 1);
    for (int k = 0; k < axis.taps; ++k) {
      sum += (sample(k) - kCentre) * static_cast<int16_t>(axis.pairs[(first + k) / 2] >> (k % 2 * 16));
    }
    return static_cast<T>(std::clamp((static_cast<int32_t>(sum) >> kWeightBits<T>)+kCentre, 0, peak));
  }
}

template <typename T>
void VerticalPass(const ResampleAxis& axis, int y, const T* const* rows, T* out, int width, int peak) {
  for (int x = 0; x < width; ++x) out[x] = WeightedSum<T>(axis, y, peak, [&](int k) { return rows[k][x]; });
}

template <typename T>
void HorizontalPass(const ResampleAxis& axis, const T* const* in, T* const* out, int32_t*, int peak) {
  for (int x = 0; x < axis.size; ++x) {
    const auto sample = [&](int k) { return in[0][std::min(axis.offsets[x] + k, axis.source_size - 1)]; };
    out[0][x] = WeightedSum<T>(axis, x, peak, sample);
  }
}

#else

using D32 = hn::ScalableTag<int32_t>;
using D16 = hn::Repartition<int16_t, D32>;
using DU16 = hn::Repartition<uint16_t, D32>;
using DF = hn::Repartition<float, D32>;
using V32 = hn::Vec<D32>;
using V16 = hn::Vec<D16>;

constexpr int kLanes = static_cast<int>(hn::MaxLanes(D32()));
constexpr int kStripRows = kLanes;

template <typename T>
HWY_INLINE V32 LoadLanes(const T* samples) {
  return hn::BitCast(D32(), hn::LoadU(hn::Repartition<T, D32>(), samples));
}

template <typename T, class V>
HWY_INLINE void StoreLanes(V v, T* samples) {
  const hn::Repartition<T, D32> d;
  hn::StoreU(hn::BitCast(d, v), d, samples);
}

template <class V>
HWY_INLINE V16 LowBytes(V v) {
  return hn::And(hn::BitCast(D16(), v), hn::Set(D16(), 0xff));
}

template <class V>
HWY_INLINE V16 HighBytes(V v) {
  return hn::BitCast(D16(), hn::ShiftRight<8>(hn::BitCast(DU16(), v)));
}

// 16-bit samples as signed numbers around 0, and back. Weights add up to 1, so sums keep the same offset.
template <class V>
HWY_INLINE V16 Centre(V v) {
  return hn::Xor(hn::BitCast(D16(), v), hn::Set(D16(), INT16_MIN));
}

// A sum of products of 16-bit pairs, one pair in each 32-bit lane.
template <typename T>
struct PairSum {
  HWY_INLINE void Add(V16 samples, int32_t weights) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL
    // Highway 1.0.3 checks that the CPU has this instruction, but does not let the compiler use it.
    asm("vpdpwssd %2, %1, %0" : "+v"(even.raw) : "v"(samples.raw), "v"(hn::Set(D32(), weights).raw));
#else
    even = hn::ReorderWidenMulAccumulate(D32(), samples, hn::BitCast(D16(), hn::Set(D32(), weights)), even, odd);
#endif
  }

  HWY_INLINE V32 Rounded() const {
#if HWY_ARCH_X86
    return hn::ShiftRight<kWeightBits<T> >(even);
#else
    const V32 half = hn::Set(D32(), kHalf);
    return hn::ShiftRight<kWeightBits<T> >(hn::Add(hn::RearrangeToOddPlusEven(even, odd), half));
#endif
  }

  // On x86 `even` has the whole sum, and so can start with the rounding.
  HWY_INLINE PairSum() : even(hn::Set(D32(), HWY_ARCH_X86 ? kHalf : 0)), odd(hn::Zero(D32())) {}

  static constexpr int kHalf = 1 << (kWeightBits<T> - 1);

  V32 even, odd;
};

// Undoes InterleaveLower and InterleaveUpper: all three work within 128-bit blocks.
template <typename T>
HWY_INLINE V16 Narrow(const PairSum<T>& lower, const PairSum<T>& upper) {
  return hn::ReorderDemote2To(D16(), lower.Rounded(), upper.Rounded());
}

HWY_INLINE V16 ClampToByte(V16 v) { return hn::Min(hn::Max(v, hn::Zero(D16())), hn::Set(D16(), 0xff)); }

HWY_INLINE V16 Uncentre(V16 v, int peak) {
  return Centre(hn::Min(v, hn::Set(D16(), static_cast<int16_t>(peak - 0x8000))));
}

// Output row `y` from the rows of its window.
template <typename T>
void VerticalPass(const ResampleAxis& axis, int y, const T* const* rows, T* out, int width, int peak) {
  const int taps = axis.taps;
  const size_t first = static_cast<size_t>(y) * taps;
  if constexpr (std::is_same_v<T, float>) {
    const float* weights = &axis.weights[first];
    for (int x = 0; x < width; x += kLanes) {
      auto sum = hn::Zero(DF());
      for (int k = 0; k < taps; ++k)
        sum = hn::Add(sum, hn::Mul(hn::LoadU(DF(), rows[k] + x), hn::Set(DF(), weights[k])));
      hn::StoreU(sum, DF(), out + x);
    }
  } else {
    const int32_t* pairs = &axis.pairs[first / 2];
    for (int x = 0; x < width; x += kLanes * 4 / static_cast<int>(sizeof(T))) {
      // Bytes at even and odd positions are summed apart, each widened to 16 bits where it lies.
      PairSum<T> lower, upper, lower_odd, upper_odd;
      for (int k = 0; k < taps; k += 2) {
        const V16 a = hn::BitCast(D16(), LoadLanes(rows[k] + x));
        const V16 b = hn::BitCast(D16(), LoadLanes(rows[k + 1] + x));
        const V16 ab_lower = hn::InterleaveLower(D16(), a, b);
        const V16 ab_upper = hn::InterleaveUpper(D16(), a, b);
        const int32_t weights = pairs[k / 2];
        if constexpr (sizeof(T) == 1) {
          lower.Add(LowBytes(ab_lower), weights);
          upper.Add(LowBytes(ab_upper), weights);
          lower_odd.Add(HighBytes(ab_lower), weights);
          upper_odd.Add(HighBytes(ab_upper), weights);
        } else {
          lower.Add(Centre(ab_lower), weights);
          upper.Add(Centre(ab_upper), weights);
        }
      }
      if constexpr (sizeof(T) == 1) {
        const V16 odd = ClampToByte(Narrow(lower_odd, upper_odd));
        StoreLanes(hn::Or(ClampToByte(Narrow(lower, upper)), hn::ShiftLeft<8>(odd)), out + x);
      } else {
        StoreLanes(Uncentre(Narrow(lower, upper), peak), out + x);
      }
    }
  }
}

// Splitting all vectors into their even and odd lanes, log2(kLanes) times over, transposes the square.
template <int kRemaining = kLanes>
HWY_INLINE void Transpose(V32 (&square)[kLanes]) {
  if constexpr (kRemaining > 1) {
    V32 split[kLanes];
#pragma GCC unroll 16
    for (int i = 0; i < kLanes / 2; ++i) {
      split[i] = hn::ConcatEven(D32(), square[2 * i + 1], square[2 * i]);
      split[i + kLanes / 2] = hn::ConcatOdd(D32(), square[2 * i + 1], square[2 * i]);
    }
    Transpose<kRemaining / 2>(split);
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) square[i] = split[i];
  }
}

// Turns one vector's width of the strip, from sample `x` on, into columns: a vector for each float sample or each
// pair of integer samples, with a row in each lane.
template <typename T>
HWY_INLINE void LoadColumns(const T* const* in, int x, int32_t* columns) {
  V32 square[kLanes];
#pragma GCC unroll 16
  for (int row = 0; row < kLanes; ++row) square[row] = LoadLanes(in[row] + x);
  // The CPU does not foresee so many streams by itself. These are the rows of the next strip, if there is one.
  const auto address = [&](int row) { return reinterpret_cast<uintptr_t>(in[row] + x); };
  const uintptr_t strip = (address(1) - address(0)) * kLanes;
#pragma GCC unroll 16
  for (int row = 0; row < kLanes; ++row) __builtin_prefetch(reinterpret_cast<const void*>(address(row) + strip), 0, 2);
  Transpose(square);
  int32_t* to = columns + (sizeof(T) == 4 ? x : x / 2) * kLanes;
#pragma GCC unroll 16
  for (int i = 0; i < kLanes; ++i) {
    if constexpr (sizeof(T) == 1) {
      // Bytes 0 1 2 3 of a lane become the pairs (0, 1) and (2, 3).
      const V16 even = LowBytes(square[i]);
      const V16 odd = HighBytes(square[i]);
      StoreLanes(hn::OddEven(hn::BitCast(D16(), hn::ShiftLeft<16>(hn::BitCast(D32(), odd))), even),
                 to + 2 * i * kLanes);
      StoreLanes(hn::OddEven(odd, hn::BitCast(D16(), hn::ShiftRight<16>(hn::BitCast(D32(), even)))),
                 to + (2 * i + 1) * kLanes);
    } else if constexpr (sizeof(T) == 2) {
      StoreLanes(Centre(square[i]), to + i * kLanes);
    } else {
      StoreLanes(square[i], to + i * kLanes);
    }
  }
}

// The four outputs from `x` on, for all rows of the strip, packed as in memory into sizeof(T) vectors.
template <typename T>
HWY_INLINE void SumColumns(const ResampleAxis& axis, int x, const int32_t* columns, int peak, V32* packed) {
  constexpr int kGroup = ResampleAxis::kGroup;
  const int terms = sizeof(T) == 4 ? axis.taps : axis.taps / 2;
  const int32_t* from[kGroup];
  for (int i = 0; i < kGroup; ++i) from[i] = columns + (axis.offsets[x + i] >> (sizeof(T) == 4 ? 0 : 1)) * kLanes;

  if constexpr (std::is_same_v<T, float>) {
    const float* weights = &axis.weights[static_cast<size_t>(x) * terms];
    hn::Vec<DF> sums[kGroup] = {hn::Zero(DF()), hn::Zero(DF()), hn::Zero(DF()), hn::Zero(DF())};
    for (int k = 0; k < terms; ++k) {
      for (int i = 0; i < kGroup; ++i) {
        const auto samples = hn::BitCast(DF(), LoadLanes(from[i] + k * kLanes));
        sums[i] = hn::Add(sums[i], hn::Mul(samples, hn::Set(DF(), weights[i * terms + k])));
      }
    }
    for (int i = 0; i < kGroup; ++i) packed[i] = hn::BitCast(D32(), sums[i]);
  } else {
    const int32_t* pairs = &axis.pairs[static_cast<size_t>(x) * terms];
    PairSum<T> a, b, c, d;
    for (int k = 0; k < terms; ++k) {
      a.Add(hn::BitCast(D16(), LoadLanes(from[0] + k * kLanes)), pairs[k]);
      b.Add(hn::BitCast(D16(), LoadLanes(from[1] + k * kLanes)), pairs[terms + k]);
      c.Add(hn::BitCast(D16(), LoadLanes(from[2] + k * kLanes)), pairs[2 * terms + k]);
      d.Add(hn::BitCast(D16(), LoadLanes(from[3] + k * kLanes)), pairs[3 * terms + k]);
    }
    // Each narrowed vector holds, per 128-bit block, four rows of one output and then the same rows of another.
    if constexpr (sizeof(T) == 1) {
      const V16 ab_cd = hn::Or(ClampToByte(Narrow(a, c)), hn::ShiftLeft<8>(ClampToByte(Narrow(b, d))));
      packed[0] = hn::BitCast(D32(), hn::InterleaveLower(D16(), ab_cd, hn::ShiftRightBytes<8>(D16(), ab_cd)));
    } else {
      const V16 ac = Uncentre(Narrow(a, c), peak);
      const V16 bd = Uncentre(Narrow(b, d), peak);
      packed[0] = hn::BitCast(D32(), hn::InterleaveLower(D16(), ac, bd));
      packed[1] = hn::BitCast(D32(), hn::InterleaveUpper(D16(), ac, bd));
    }
  }
}

// Resamples kStripRows rows. With the strip transposed, every tap is a whole-vector load, whatever the ratio.
// `columns` is scratch for source_size + 128 vectors.
template <typename T>
void HorizontalPass(const ResampleAxis& axis, const T* const* in, T* const* out, int32_t* columns, int peak) {
  constexpr int kPerVector = kLanes * 4 / sizeof(T);
  int loaded = 0;
  for (int x = 0; x < axis.size; x += kPerVector) {
    const int end = std::min(x + kPerVector, axis.size);
    // Only just ahead of their use, so that they are still in the first-level cache.
    const int needed = std::min(axis.offsets[end - 1] + axis.taps, axis.source_size);
    loaded = std::max(loaded, axis.offsets[x] / kPerVector * kPerVector);
    for (; loaded < needed; loaded += kPerVector) LoadColumns(in, loaded, columns);

    V32 square[kLanes];
    int filled = 0;
    for (int at = x; at < end; at += ResampleAxis::kGroup, filled += sizeof(T)) {
      SumColumns<T>(axis, at, columns, peak, square + filled);
    }
    for (; filled < kLanes; ++filled) square[filled] = hn::Zero(D32());
    Transpose(square);
#pragma GCC unroll 16
    for (int row = 0; row < kLanes; ++row) StoreLanes(square[row], out[row] + x);
  }
}

#endif

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
