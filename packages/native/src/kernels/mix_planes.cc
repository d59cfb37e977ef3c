// A colour matrix in fixed point: each plane becomes a weighted sum of the three 8-bit planes of the input.

#include <array>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/mix_planes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// `terms` are the three weights and the bias.
void MixRows(const Frame& source, const Plane& target, std::array<int32_t, 4> terms, int shift) {
  const hn::ScalableTag<int32_t> d;
  const hn::Rebind<uint8_t, decltype(d)> narrow;
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) {
    const std::array<const uint8_t*, 3> in{source[0].Row(y), source[1].Row(y), source[2].Row(y)};
    uint8_t* out = target.Row(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      auto sum = hn::Set(d, terms[3]);
      for (size_t i = 0; i < in.size(); ++i) {
        sum = hn::Add(sum, hn::Mul(hn::PromoteTo(d, hn::LoadU(narrow, in[i] + x)), hn::Set(d, terms[i])));
      }
      hn::StoreU(hn::DemoteTo(narrow, hn::ShiftRightSame(sum, shift)), narrow, out + x);
    }
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MixRows);

namespace {

class MixPlanes : public Kernel {
 public:
  explicit MixPlanes(const Params& params) : shift_(params["shift"].Int()) {
    for (const Params& p : params["planes"].Items()) {
      const auto& weights = p["weights"].Items();
      terms_.push_back({weights.at(0).Int(), weights.at(1).Int(), weights.at(2).Int(), p["bias"].Int()});
    }
  }

  Frame Run(const Work& work) override {
    const Frame& input = work.input();
    for (size_t i = 0; i < 3; ++i) {
      if (input.at(i).sample_bytes != 1 || input[i].width != input[0].width || input[i].height != input[0].height) {
        throw std::invalid_argument("the planes to mix must have 8 bits and one size");
      }
    }
    const auto changes = [](size_t i) { return i < 3; };
    return ReplacePlanes(work, changes, [&](size_t i, const Plane&, const Plane& target) {
      HWY_DYNAMIC_DISPATCH(MixRows)(input, target, terms_.at(i), shift_);
    });
  }

 private:
  const int shift_;
  std::vector<std::array<int32_t, 4>> terms_;
};

const bool kRegistered = RegisterKernel<MixPlanes>("mixPlanes");

}  // namespace
}  // namespace framefarm
#endif
