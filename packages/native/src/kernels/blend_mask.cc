// Paints flat colours through a mask that covers part of the picture. The rest is copied.

#include "kernels/blend_mask.h"

#include <algorithm>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/blend_mask.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
void BlendRows(const Plane& source, const Plane& target, const Plane* masks, const MaskPlacement at) {
  const hn::CappedTag<float, 16> d;
  const auto peak = hn::Set(d, at.peak);
  const int width = masks[0].width;
  for (int y = 0; y < source.height; ++y) {
    const T* in = source.Row<T>(y);
    T* out = target.Row<T>(y);
    const int row = y - at.top;
    if (row < 0 || row >= masks[0].height) {
      std::copy_n(in, source.width, out);
      continue;
    }
    const uint8_t* shares[] = {masks[0].Row(row), masks[1].Row(row), masks[2].Row(row)};
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      auto kept = hn::Set(d, 1.0f);
      auto paint = hn::Set(d, std::is_same_v<T, float> ? 0.0f : 0.5f);
      for (int i = 0; i < 3; ++i) {
        const auto weight = hn::Mul(LoadAsFloat(d, shares[i] + x), hn::Set(d, at.opacities[i] / 255));
        kept = hn::Sub(kept, weight);
        paint = hn::Add(paint, hn::Mul(weight, hn::Set(d, at.colors[i])));
      }
      StoreFromFloat(hn::Add(hn::Mul(LoadAsFloat(d, in + at.left + x), kept), paint), d, peak, out + at.left + x);
    }
    // After the vectors, the last of which may pass the mask's edge.
    std::copy_n(in, at.left, out);
    std::copy(in + at.left + width, in + source.width, out + at.left + width);
  }
}

void BlendMaskPlane(const Plane& source, const Plane& target, const Plane* masks, const MaskPlacement& at) {
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) { BlendRows<T>(source, target, masks, at); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(BlendMaskPlane);

namespace {

class BlendMask : public Kernel {
 public:
  explicit BlendMask(const Params& params) {
    const auto three = [](const Params& list) {
      return std::array{list.Items().at(0).Float(), list.Items().at(1).Float(), list.Items().at(2).Float()};
    };
    for (const Params& p : params["planes"].Items()) {
      placements_.push_back({p["left"].Int(), p["top"].Int(), static_cast<size_t>(p["mask"].Int()),
                             params["peak"].Float(), three(p["colors"]), three(params["opacities"])});
    }
  }

  Frame Run(const Work& work) override {
    const auto changes = [&](size_t i) { return i < placements_.size(); };
    return ReplacePlanes(work, changes, [&](size_t i, const Plane& source, const Plane& target) {
      const MaskPlacement& at = placements_[i];
      // From a multiple of 16, no vector passes the end of a row's padding.
      if (at.left < 0 || at.left % 16 != 0 || at.left + work.input(1).at(at.first_mask + 2).width > source.width) {
        throw std::invalid_argument("a mask must lie within the picture, and start at a multiple of 16");
      }
      HWY_DYNAMIC_DISPATCH(BlendMaskPlane)(source, target, &work.input(1)[at.first_mask], at);
    });
  }

 private:
  std::vector<MaskPlacement> placements_;
};

const bool kRegistered = RegisterKernel<BlendMask>("blendMask");

}  // namespace
}  // namespace framefarm
#endif
