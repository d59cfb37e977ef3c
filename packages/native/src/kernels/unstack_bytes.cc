// Turns 8-bit planes with high bytes above low ones into 16-bit planes of half the height.

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/unstack_bytes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

void UnstackPlane(const Plane& source, const Plane& target) {
  const hn::ScalableTag<uint16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) {
    const uint8_t* high = source.Row(y);
    const uint8_t* low = source.Row(target.height + y);
    uint16_t* out = target.Row<uint16_t>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const auto upper = hn::ShiftLeft<8>(hn::PromoteTo(d, hn::LoadU(bytes, high + x)));
      hn::StoreU(hn::Or(upper, hn::PromoteTo(d, hn::LoadU(bytes, low + x))), d, out + x);
    }
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(UnstackPlane);

namespace {

class UnstackBytes : public Kernel {
 public:
  explicit UnstackBytes(const Params&) {}

  Frame Run(const Work& work) override {
    Frame frame;
    for (const Plane& source : work.input()) {
      if (source.sample_bytes != 1) throw std::invalid_argument("only 8-bit samples can be unstacked");
      frame.push_back(Plane::Allocate(work.pool, source.width, source.height / 2, 2));
      HWY_DYNAMIC_DISPATCH(UnstackPlane)(source, frame.back());
    }
    return frame;
  }
};

const bool kRegistered = RegisterKernel<UnstackBytes>("unstackBytes");

}  // namespace
}  // namespace framefarm
#endif
