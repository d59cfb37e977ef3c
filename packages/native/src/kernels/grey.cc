// RGB to grey RGB: one weighted sum, whose memory the three planes share.

#include <array>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/grey.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
void GreyRows(const Frame& source, const Plane& target, std::array<float, 3> weights, float bias, float peak) {
  const hn::ScalableTag<float> d;
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) {
    const T *g = source[0].Row<T>(y), *b = source[1].Row<T>(y), *r = source[2].Row<T>(y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      auto sum = hn::Add(hn::Set(d, bias), hn::Mul(LoadAsFloat(d, b + x), hn::Set(d, weights[1])));
      sum = hn::Add(sum, hn::Mul(LoadAsFloat(d, r + x), hn::Set(d, weights[2])));
      sum = hn::Add(sum, hn::Mul(LoadAsFloat(d, g + x), hn::Set(d, weights[0])));
      StoreFromFloat(sum, d, hn::Set(d, peak), out + x);
    }
  }
}

void GreyPlane(const Frame& source, const Plane& target, std::array<float, 3> weights, float bias, float peak) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) { GreyRows<T>(source, target, weights, bias, peak); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(GreyPlane);

namespace {

class Grey : public Kernel {
 public:
  explicit Grey(const Params& params) : bias_(params["bias"].Float()), peak_(params["peak"].Float()) {
    for (size_t i = 0; i < weights_.size(); ++i) weights_[i] = params["weights"].Items().at(i).Float();
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    const Plane grey = Plane::Allocate(work.pool, frame.at(0).width, frame[0].height, frame[0].sample_bytes);
    for (int i : {0, 1, 2}) {
      if (frame.at(i).width != grey.width || frame[i].height != grey.height) {
        throw std::invalid_argument("the planes to make grey must have one size");
      }
      frame[i] = grey;
    }
    HWY_DYNAMIC_DISPATCH(GreyPlane)(work.input(), grey, weights_, bias_, peak_);
    return frame;
  }

 private:
  std::array<float, 3> weights_;
  float bias_;
  float peak_;
};

const bool kRegistered = RegisterKernel<Grey>("grey");

}  // namespace
}  // namespace framefarm
#endif
