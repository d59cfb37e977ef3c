// A smooth function of float samples, such as a gamma curve. The table is indexed by a float's own exponent and
// leading bits, which follows curves that are steep near black, and gives the same bits on every target.

#include <bit>
#include <cmath>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transfer_curve.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/clamp-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// `first` is the input of the first entry, and each further entry is 2^shift floats on.
void BendPlane(const Plane& source, const Plane& target, std::span<const float> table, float first, int shift) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> ints;
  const auto origin = std::bit_cast<int32_t>(first);
  const auto low = hn::Set(d, first);
  const auto high = hn::Set(d, std::bit_cast<float>(origin + (static_cast<int32_t>(table.size() - 1) << shift) - 1));
  const auto step = hn::Set(d, std::ldexp(1.0f, -shift));
  const int width = source.width;
  for (int y = 0; y < source.height; ++y) {
    const float* in = source.Row<float>(y);
    float* out = target.Row<float>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const auto sample = hn::LoadU(d, in + x);
      const auto place = hn::Sub(hn::BitCast(ints, Within(hn::Abs(sample), low, high)), hn::Set(ints, origin));
      const auto index = hn::ShiftRightSame(place, shift);
      const auto share = hn::Mul(hn::ConvertTo(d, hn::And(place, hn::Set(ints, (1 << shift) - 1))), step);
      const auto below = hn::GatherIndex(d, table.data(), index);
      const auto above = hn::GatherIndex(d, table.data() + 1, index);
      hn::StoreU(hn::CopySign(hn::Add(below, hn::Mul(hn::Sub(above, below), share)), sample), d, out + x);
    }
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(BendPlane);

namespace {

class TransferCurve : public Kernel {
 public:
  explicit TransferCurve(const Params& params)
      : plane_count_(params["planeCount"].Int()),
        first_(std::ldexp(1.0f, params["firstOctave"].Int())),
        shift_(kMantissaBits - params["stepBits"].Int()),
        table_(params["table"].Array<float>()) {
    if (table_.size() < 2) throw std::invalid_argument("a curve needs two entries or more");
  }

  Frame Run(const Work& work) override {
    const auto changes = [&](size_t i) { return i < plane_count_; };
    return ReplacePlanes(work, changes, [&](size_t, const Plane& source, const Plane& target) {
      if (source.sample_bytes != 4) throw std::invalid_argument("a curve needs float samples");
      HWY_DYNAMIC_DISPATCH(BendPlane)(source, target, table_, first_, shift_);
    });
  }

 private:
  static constexpr int kMantissaBits = 23;

  const size_t plane_count_;
  const float first_;
  const int shift_;
  const std::vector<float> table_;
};

const bool kRegistered = RegisterKernel<TransferCurve>("transferCurve");

}  // namespace
}  // namespace framefarm
#endif
