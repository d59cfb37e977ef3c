// How much one block of a picture differs from the block at each place of another.

#include <algorithm>
#include <array>

#include "kernels/restore/mask_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/match_block.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/mask_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace masks;

constexpr int kSide = 16;

// Lanes of W hold the differences along one row of a block, and floats hold the sum of all exactly.
template <typename T, typename W>
void Match(const Params& params, const Params& place, const Plane& pattern, const Plane& searched,
           const Plane& target) {
  const hn::ScalableTag<W> d;
  const int spacing = params["spacing"].Int();
  const int width = target.width - (kSide - 1) * spacing;
  const int height = target.height - (kSide - 1) * spacing;
  if (spacing < 1 || width < 1 || height < 1) throw std::invalid_argument("a block does not fit its plane");
  std::array<std::array<W, kSide>, kSide> block;
  for (int j = 0; j < kSide; ++j) {
    const T* row = pattern.Row<T>(std::clamp(place["top"].Int() + j * spacing, 0, pattern.height - 1));
    for (int i = 0; i < kSide; ++i)
      block[j][i] = row[std::clamp(place["left"].Int() + i * spacing, 0, pattern.width - 1)];
  }
  const double low = params["low"].Number();
  const double span = params["high"].Number() - low;
  const double peak = params["peak"].Number();
  std::vector<W> partial(width + kStep<decltype(d)>);
  std::vector<float> sums(partial.size());
  const hn::ScalableTag<float> df;
  for (int y = 0; y < height; ++y) {
    std::ranges::fill(sums, 0.0f);
    for (int j = 0; j < kSide; ++j) {
      const T* row = searched.Row<T>(y + j * spacing);
      for (int x = 0; x < width; x += kStep<decltype(d)>) {
        auto sum = hn::Zero(d);
        for (int i = 0; i < kSide; ++i)
          sum = sum + hn::Abs(LoadWide(d, row + x + i * spacing) - hn::Set(d, block[j][i]));
        hn::StoreU(sum, d, &partial[x]);
      }
      for (int x = 0; x < width; x += kStep<decltype(df)>) {
        hn::StoreU(hn::LoadU(df, &sums[x]) + LoadAsFloat(df, &partial[x]), df, &sums[x]);
      }
    }
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; ++x) {
      const double value = (sums[x] - low) * peak / span;
      out[x] = static_cast<T>(std::is_integral_v<T> ? std::clamp(value, 0.0, peak) : value);
    }
    std::fill(out + width, out + target.width, out[width - 1]);
  }
  for (int y = height; y < target.height; ++y) std::ranges::copy(target.RowBytes(height - 1), target.Row(y));
}

void MatchPlane(const Params& params, const Params& place, const Plane& pattern, const Plane& searched,
                const Plane& target) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) {
    Match<T, std::conditional_t<sizeof(T) == 1, int16_t, float>>(params, place, pattern, searched, target);
  });
}

}  // namespace
}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MatchPlane);

namespace {

class MatchBlock : public MaskKernel {
 public:
  using MaskKernel::MaskKernel;

 private:
  void Write(const Work& work, size_t plane, const Plane& target) const override {
    HWY_DYNAMIC_DISPATCH(MatchPlane)
    (params(), settings(plane), work.input()[plane], PlaneLike(target, work, 1, plane), target);
  }
};

const bool kRegistered = RegisterKernel<MatchBlock>("matchBlock");

}  // namespace
}  // namespace framefarm
#endif
