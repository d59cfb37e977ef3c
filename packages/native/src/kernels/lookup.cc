// Any function of one integer sample, as a table for each plane.

#include <algorithm>
#include <array>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lookup.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
void GatherRows(const Plane& source, const Plane& target, std::span<const int32_t> table) {
  const hn::ScalableTag<int32_t> d;
  const hn::Rebind<T, decltype(d)> narrow;
  // Samples above the peak, and the lanes past the end of a row, must not read beyond the table.
  const auto last = hn::Set(d, static_cast<int32_t>(table.size() - 1));
  const int width = source.width;
  for (int y = 0; y < source.height; ++y) {
    const T* in = source.Row<T>(y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const auto index = hn::Min(hn::PromoteTo(d, hn::LoadU(narrow, in + x)), last);
      hn::StoreU(hn::DemoteTo(narrow, hn::GatherIndex(d, table.data(), index)), narrow, out + x);
    }
  }
}

#if HWY_TARGET != HWY_SCALAR
// A byte shuffle looks up among 16 entries; each higher bit of the index chooses between two halves of the table.
template <int kEntries, class D>
HWY_INLINE hn::Vec<D> ShuffleAmong(D d, const uint8_t* entries, hn::Vec<D> index) {
  if constexpr (kEntries == 16) {
    return hn::TableLookupBytes(hn::LoadDup128(d, entries), hn::And(index, hn::Set(d, 15)));
  } else {
    constexpr int kHalf = kEntries / 2;
    return hn::IfThenElse(hn::TestBit(index, hn::Set(d, kHalf)), ShuffleAmong<kHalf>(d, entries + kHalf, index),
                          ShuffleAmong<kHalf>(d, entries, index));
  }
}

void ShuffleRows(const Plane& source, const Plane& target, std::span<const int32_t> table) {
  HWY_ALIGN std::array<uint8_t, 256> bytes;
  for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = std::min(table[std::min(i, table.size() - 1)], 255);
  const hn::ScalableTag<uint8_t> d;
  const int width = source.width;
  for (int y = 0; y < source.height; ++y) {
    const uint8_t* in = source.Row(y);
    uint8_t* out = target.Row(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      hn::StoreU(ShuffleAmong<256>(d, bytes.data(), hn::LoadU(d, in + x)), d, out + x);
    }
  }
}
#endif

void LookUpPlane(const Plane& source, const Plane& target, std::span<const int32_t> table) {
  if (source.sample_bytes == 2) return GatherRows<uint16_t>(source, target, table);
  if (source.sample_bytes != 1) throw std::invalid_argument("only integer samples can be looked up");
#if HWY_TARGET == HWY_SCALAR
  GatherRows<uint8_t>(source, target, table);
#else
  ShuffleRows(source, target, table);
#endif
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(LookUpPlane);

namespace {

class Lookup : public Kernel {
 public:
  explicit Lookup(const Params& params) {
    for (const Params& p : params["planes"].Items()) {
      const auto entries = p.present() ? p.Array<uint16_t>() : std::vector<uint16_t>();
      tables_.emplace_back(entries.begin(), entries.end());
    }
  }

  Frame Run(const Work& work) override {
    const auto changes = [&](size_t i) { return !tables_.at(i).empty(); };
    return ReplacePlanes(work, changes, [&](size_t i, const Plane& source, const Plane& target) {
      HWY_DYNAMIC_DISPATCH(LookUpPlane)(source, target, tables_[i]);
    });
  }

 private:
  // Entries have 32 bits, the least that a gather reads.
  std::vector<std::vector<int32_t>> tables_;
};

const bool kRegistered = RegisterKernel<Lookup>("lookup");

}  // namespace
}  // namespace framefarm
#endif
