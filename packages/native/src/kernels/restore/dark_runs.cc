// Lists the runs of dark pixels in each column.

#include <algorithm>
#include <array>
#include <bit>

#include "engine/kernel.h"
#include "kernels/restore/rgb_bytes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/dark_runs.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/row_bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// Marks the pixels of row y that are, in each colour, at most `brightest`.
void MarkDark(const Frame& source, int y, std::array<uint8_t, 3> brightest, std::span<uint64_t> dark) {
  const hn::ScalableTag<uint8_t> d;
  PackBits(d, source[0].width, dark, [&](int x) HWY_ATTR {
    auto excess = hn::Zero(d);
    for (size_t i = 0; i < brightest.size(); ++i) {
      excess = hn::Or(excess, hn::SaturatedSub(hn::LoadU(d, source[i].Row(y) + x), hn::Set(d, brightest[i])));
    }
    return hn::Eq(excess, hn::Zero(d));
  });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MarkDark);

namespace {

class DarkRuns : public Kernel {
 public:
  explicit DarkRuns(const Params& params) {
    for (size_t i = 0; i < brightest_.size(); ++i) {
      const int threshold = params["thresholds"].Items().at(i).Int();
      if (threshold < 1) throw std::invalid_argument("darkRuns needs thresholds from 1 up");
      brightest_[i] = static_cast<uint8_t>(std::min(threshold - 1, 255));
    }
  }

  Frame Run(const Work& work) override {
    const Frame& source = RgbBytes(work.input());
    const int width = source[0].width, height = source[0].height;
    const Plane runs = Plane::Allocate(work.pool, height + 2, width, sizeof(uint16_t));
    for (int x = 0; x < width; ++x) std::ranges::fill(runs.RowBytes(x), uint8_t{0});
    std::vector<uint64_t> below((width + 63) / 64), dark(below.size());
    // A light row above the picture ends the runs that reach its top.
    for (int level = 0; level <= height; ++level) {
      if (level < height)
        HWY_DYNAMIC_DISPATCH(MarkDark)(source, height - 1 - level, brightest_, dark);
      else
        std::ranges::fill(dark, 0);
      for (size_t word = 0; word < dark.size(); ++word) {
        for (uint64_t changes = dark[word] ^ below[word]; changes != 0; changes &= changes - 1) {
          uint16_t* edges = runs.Row<uint16_t>(static_cast<int>(word * 64) + std::countr_zero(changes));
          const int count = ++edges[0];
          edges[count] = static_cast<uint16_t>(level);
        }
      }
      below.swap(dark);
    }
    return {runs};
  }

 private:
  std::array<uint8_t, 3> brightest_;
};

const bool kRegistered = RegisterKernel<DarkRuns>("darkRuns");

}  // namespace
}  // namespace framefarm
#endif
