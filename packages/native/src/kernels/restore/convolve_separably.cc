// A convolution down and then across, with no rounding between the two.

#include <algorithm>

#include "kernels/restore/mask_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/convolve_separably.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/mask_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace masks;

template <typename T>
void Convolve(const Params& params, const Plane& source, const Plane& target, FramePool& pool) {
  const hn::ScalableTag<float> d;
  constexpr int kLanes = kStep<decltype(d)>;
  const auto horizontal = params["horizontal"].Array<float>();
  const auto vertical = params["vertical"].Array<float>();
  const int columns = static_cast<int>(horizontal.size());
  const int rows = static_cast<int>(vertical.size());
  const auto dropped_sign = hn::Set(d, params["absolute"].Bool() ? -0.0f : 0.0f);
  const auto rounding = hn::Set(d, params["rounding"].Float());
  const auto divisor = hn::Set(d, params["divisor"].Float());
  const auto peak = hn::Set(d, params["peak"].Float());
  const int width = source.width;
  const Plane scratch = Plane::Allocate(pool, width + columns + kLanes, 1, sizeof(float));
  std::ranges::fill(scratch.RowBytes(0), 0);
  float* padded = scratch.Row<float>(0);
  float* sums = padded + columns / 2;
  std::vector<const T*> lines(rows);
  for (int y = 0; y < source.height; ++y) {
    for (int i = 0; i < rows; ++i) lines[i] = source.Row<T>(std::clamp(y + i - rows / 2, 0, source.height - 1));
    for (int x = 0; x < width; x += kLanes) {
      auto sum = hn::Zero(d);
      for (int i = 0; i < rows; ++i) sum = sum + hn::Mul(LoadAsFloat(d, lines[i] + x), hn::Set(d, vertical[i]));
      hn::StoreU(sum, d, sums + x);
    }
    std::fill(padded, sums, sums[0]);
    std::fill_n(sums + width, columns / 2, sums[width - 1]);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += kLanes) {
      auto sum = hn::Zero(d);
      for (int i = 0; i < columns; ++i) sum = sum + hn::Mul(hn::LoadU(d, padded + x + i), hn::Set(d, horizontal[i]));
      StoreFromFloat((hn::AndNot(dropped_sign, sum) + rounding) / divisor, d, peak, out + x);
    }
  }
}

void ConvolveBothWays(const Params& params, const Plane& source, const Plane& target, FramePool& pool) {
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) { Convolve<T>(params, source, target, pool); });
}

}  // namespace
}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(ConvolveBothWays);

namespace {

class ConvolveSeparably : public MaskKernel {
 public:
  using MaskKernel::MaskKernel;

 private:
  void Write(const Work& work, size_t plane, const Plane& target) const override {
    HWY_DYNAMIC_DISPATCH(ConvolveBothWays)(params(), work.input()[plane], target, work.pool);
  }
};

const bool kRegistered = RegisterKernel<ConvolveSeparably>("convolveSeparably");

}  // namespace
}  // namespace framefarm
#endif
