// Keeps each plane's samples within a range.

#include <optional>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/clamp.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/clamp-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
void ClampRows(const Plane& source, const Plane& target, float low, float high) {
  const hn::ScalableTag<T> d;
  const auto lowest = hn::Set(d, static_cast<T>(low));
  const auto highest = hn::Set(d, static_cast<T>(high));
  const int width = source.width;
  for (int y = 0; y < source.height; ++y) {
    const T* in = source.Row<T>(y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      hn::StoreU(Within(hn::LoadU(d, in + x), lowest, highest), d, out + x);
    }
  }
}

void ClampPlane(const Plane& source, const Plane& target, float low, float high) {
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) { ClampRows<T>(source, target, low, high); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(ClampPlane);

namespace {

class Clamp : public Kernel {
 public:
  explicit Clamp(const Params& params) {
    for (const Params& p : params["planes"].Items()) {
      ranges_.emplace_back();
      if (p.present()) ranges_.back() = Range{p["low"].Float(), p["high"].Float()};
    }
  }

  Frame Run(const Work& work) override {
    const auto changes = [&](size_t i) { return ranges_.at(i).has_value(); };
    return ReplacePlanes(work, changes, [&](size_t i, const Plane& source, const Plane& target) {
      HWY_DYNAMIC_DISPATCH(ClampPlane)(source, target, ranges_[i]->low, ranges_[i]->high);
    });
  }

 private:
  struct Range {
    float low, high;
  };
  std::vector<std::optional<Range>> ranges_;
};

const bool kRegistered = RegisterKernel<Clamp>("clamp");

}  // namespace
}  // namespace framefarm
#endif
