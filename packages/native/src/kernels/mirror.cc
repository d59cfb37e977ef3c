// Reverses each row: FlipHorizontal and, on a flipped view, Turn180.

#include <algorithm>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/mirror.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
void MirrorRows(const Plane& source, const Plane& target) {
  // Highway 1.0.3 cannot reverse bytes, so they are reversed in pairs and each pair is then swapped.
  using Lane = std::conditional_t<sizeof(T) == 1, uint16_t, T>;
  const hn::ScalableTag<Lane> d;
  const int step = static_cast<int>(hn::Lanes(d) * sizeof(Lane) / sizeof(T));
  const int width = source.width;
  for (int y = 0; y < source.height; ++y) {
    const T* in = source.Row<T>(y);
    T* out = target.Row<T>(y);
    int x = 0;
    for (; x + step <= width; x += step) {
      auto v = hn::Reverse(d, hn::LoadU(d, reinterpret_cast<const Lane*>(in + width - x - step)));
      if constexpr (sizeof(T) == 1) v = hn::Or(hn::ShiftLeft<8>(v), hn::ShiftRight<8>(v));
      hn::StoreU(v, d, reinterpret_cast<Lane*>(out + x));
    }
    // A last vector would have to start before the row.
    std::reverse_copy(in, in + width - x, out + x);
  }
}

void MirrorPlane(const Plane& source, const Plane& target) {
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) { MirrorRows<T>(source, target); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MirrorPlane);

namespace {

class Mirror : public Kernel {
 public:
  explicit Mirror(const Params&) {}

  Frame Run(const Work& work) override {
    return ReplacePlanes(
        work, [](size_t) { return true; },
        [](size_t, const Plane& source, const Plane& target) {
          HWY_DYNAMIC_DISPATCH(MirrorPlane)
          (source, target);
        });
  }
};

const bool kRegistered = RegisterKernel<Mirror>("mirror");

}  // namespace
}  // namespace framefarm
#endif
