#define HWY_WANT_AVX3_DL

#include "kernels/sample_table.h"

#include <algorithm>
#include <array>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sample_table.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Gathers are slower than this loop on AMD's CPUs, and on Intel's that have the microcode against Downfall.
template <typename From, typename To>
void LookUpEach(const Plane& source, const Plane& target, std::span<const uint16_t> entries) {
  const uint16_t* table = entries.data();
  const unsigned last = static_cast<unsigned>(entries.size() - 1);
  const auto rows = [&](auto index) {
    for (int y = 0; y < source.height; ++y) {
      const From* HWY_RESTRICT in = source.Row<From>(y);
      To* HWY_RESTRICT out = target.Row<To>(y);
      HWY_UNROLL(8)
      for (int x = 0, width = source.width; x < width; ++x) {
        out[x] = static_cast<To>(std::min<unsigned>(table[index(in[x])], hwy::LimitsMax<To>()));
      }
    }
  };
  if (last >= hwy::LimitsMax<From>()) return rows([](unsigned sample) { return sample; });
  rows([last](unsigned sample) { return std::min(sample, last); });
}

#if HWY_TARGET != HWY_SCALAR
using Bytes = hn::ScalableTag<uint8_t>;

// One instruction looks up among 16 entries, or 128; each higher bit of the index chooses between two halves.
template <int kEntries>
HWY_INLINE hn::Vec<Bytes> Among(const uint8_t* entries, hn::Vec<Bytes> index) {
  const Bytes d;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL
  if constexpr (kEntries == 128) {
    return {_mm512_permutex2var_epi8(hn::LoadU(d, entries).raw, index.raw, hn::LoadU(d, entries + 64).raw)};
#else
  if constexpr (kEntries == 16) {
    return hn::TableLookupBytes(hn::LoadDup128(d, entries), hn::And(index, hn::Set(d, 15)));
#endif
  } else {
    constexpr int kHalf = kEntries / 2;
    return hn::IfThenElse(hn::TestBit(index, hn::Set(d, kHalf)), Among<kHalf>(entries + kHalf, index),
                          Among<kHalf>(entries, index));
  }
}

template <typename To>
void LookUpBytes(const Plane& source, const Plane& target, std::span<const uint16_t> entries) {
  HWY_ALIGN std::array<uint8_t, 256> low, high;
  for (size_t i = 0; i < low.size(); ++i) {
    const To entry = std::min<uint16_t>(entries[std::min(i, entries.size() - 1)], hwy::LimitsMax<To>());
    low[i] = static_cast<uint8_t>(entry);
    high[i] = static_cast<uint8_t>(entry >> 8);
  }
  const Bytes d;
  const int width = source.width;
  for (int y = 0; y < source.height; ++y) {
    const uint8_t* in = source.Row(y);
    uint8_t* out = target.Row(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const auto index = hn::LoadU(d, in + x);
      const auto lows = Among<256>(low.data(), index);
      if constexpr (sizeof(To) == 1) {
        hn::StoreU(lows, d, out + x);
      } else {
        const hn::Repartition<uint16_t, Bytes> wide;
        const hn::Half<Bytes> half;
        const auto highs = Among<256>(high.data(), index);
        const auto store = [&](auto lower, auto upper, int at) HWY_ATTR {
          const auto v = hn::Or(hn::PromoteTo(wide, lower), hn::ShiftLeft<8>(hn::PromoteTo(wide, upper)));
          hn::StoreU(hn::BitCast(d, v), d, out + 2 * at);
        };
        store(hn::LowerHalf(half, lows), hn::LowerHalf(half, highs), x);
        // A row has room for one vector past its end, not two.
        const int middle = x + static_cast<int>(hn::Lanes(half));
        if (middle < width) store(hn::UpperHalf(half, lows), hn::UpperHalf(half, highs), middle);
      }
    }
  }
}
#else
template <typename To>
constexpr auto LookUpBytes = LookUpEach<uint8_t, To>;
#endif

void LookUpPlane(const Plane& source, const Plane& target, std::span<const uint16_t> entries) {
  const bool to_bytes = target.sample_bytes == 1;
  if (source.sample_bytes == 1)
    return (to_bytes ? LookUpBytes<uint8_t> : LookUpBytes<uint16_t>)(source, target, entries);
  (to_bytes ? LookUpEach<uint16_t, uint8_t> : LookUpEach<uint16_t, uint16_t>)(source, target, entries);
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(LookUpPlane);

SampleTable::SampleTable(std::vector<uint16_t> entries) : entries_(std::move(entries)) {
  if (entries_.empty()) throw std::invalid_argument("a table needs an entry");
}

SampleTable::SampleTable(const Plane& entries) {
  if (entries.sample_bytes == 1)
    entries_.assign(entries.Row(0), entries.Row(0) + entries.width);
  else
    entries_.assign(entries.Row<uint16_t>(0), entries.Row<uint16_t>(0) + entries.width);
}

Plane SampleTable::Ramp(FramePool& pool, int size, int sample_bytes) {
  const Plane ramp = Plane::Allocate(pool, size, 1, sample_bytes);
  VisitSampleType(sample_bytes, [&]<typename T>(T) { std::iota(ramp.Row<T>(0), ramp.Row<T>(0) + size, T{0}); });
  return ramp;
}

Plane SampleTable::Apply(const Plane& source, int target_bytes, FramePool& pool) const {
  if (source.sample_bytes > 2 || target_bytes > 2) throw std::invalid_argument("only integer samples can be looked up");
  const Plane target = Plane::Allocate(pool, source.width, source.height, target_bytes);
  HWY_DYNAMIC_DISPATCH(LookUpPlane)(source, target, entries_);
  return target;
}

}  // namespace framefarm
#endif
