// Turns 16-bit planes into 8-bit ones of twice the height: the high bytes above the low ones.

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stack_bytes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

void StackPlane(const Plane& source, const Plane& target) {
  const hn::ScalableTag<uint16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  for (int y = 0; y < source.height; ++y) {
    for (int x = 0; x < source.width; x += static_cast<int>(hn::Lanes(d))) {
      const auto v = hn::LoadU(d, source.Row<uint16_t>(y) + x);
      hn::StoreU(hn::TruncateTo(bytes, hn::ShiftRight<8>(v)), bytes, target.Row(y) + x);
      hn::StoreU(hn::TruncateTo(bytes, v), bytes, target.Row(source.height + y) + x);
    }
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(StackPlane);

namespace {

class StackBytes : public Kernel {
 public:
  explicit StackBytes(const Params&) {}

  Frame Run(const Work& work) override {
    Frame frame;
    for (const Plane& source : work.input()) {
      if (source.sample_bytes != 2) throw std::invalid_argument("only 16-bit samples can be stacked");
      frame.push_back(Plane::Allocate(work.pool, source.width, 2 * source.height, 1));
      HWY_DYNAMIC_DISPATCH(StackPlane)(source, frame.back());
    }
    return frame;
  }
};

const bool kRegistered = RegisterKernel<StackBytes>("stackBytes");

}  // namespace
}  // namespace framefarm
#endif
