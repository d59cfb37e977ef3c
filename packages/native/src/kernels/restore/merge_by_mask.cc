// Mixes two frames by a mask, which for subsampled chroma may be a shrunk copy of the mask's luma.

#include <algorithm>
#include <bit>

#include "kernels/restore/mask_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/merge_by_mask.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/mask_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace masks;

template <typename T>
using WideTag =
    hn::ScalableTag<std::conditional_t<sizeof(T) == 1, int16_t, std::conditional_t<sizeof(T) == 2, int32_t, float>>>;

// The peak gives `b` exactly. Otherwise MaskTools rounds at 8 bits, and rounds down above.
template <typename T, class D, class V = hn::Vec<D>>
HWY_INLINE V Mixed(D d, V a, V b, V mask, V peak, int bits) {
  if constexpr (sizeof(T) == 1) {
    // The sum fits 16 bits without a sign, so the product may wrap.
    const hn::RebindToUnsigned<D> du;
    const auto weight = hn::BitCast(du, mask + hn::ShiftRight<8>(mask + hn::Set(d, 1)));
    const auto change = hn::Mul(hn::BitCast(du, b - a), weight) + hn::Set(du, 128);
    return hn::BitCast(d, hn::ShiftRight<8>(hn::ShiftLeft<8>(hn::BitCast(du, a)) + change));
  } else if constexpr (sizeof(T) == 2) {
    // At 16 bits the mask's last bit is dropped, so that the product fits.
    const int kept = std::min(bits, 15);
    const V weight = hn::ShiftRightSame(hn::Min(mask, peak), bits - kept);
    return hn::IfThenElse(mask < peak, a + hn::ShiftRightSame(hn::Mul(b - a, weight), kept), b);
  } else {
    return hn::Mul(peak - mask, a) + hn::Mul(mask, b);
  }
}

template <typename T>
void MixRows(const Plane& first, const Plane& second, const Plane& mask, int peak_value, const Plane& target) {
  const WideTag<T> d;
  const auto peak = hn::Set(d, static_cast<hn::TFromD<WideTag<T>>>(peak_value));
  const int bits = std::bit_width(static_cast<unsigned>(peak_value));
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) {
    const T* a = first.Row<T>(y);
    const T* b = second.Row<T>(y);
    const T* m = mask.Row<T>(y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += kStep<WideTag<T>>) {
      StoreNarrow(Mixed<T>(d, LoadWide(d, a + x), LoadWide(d, b + x), LoadWide(d, m + x), peak, bits), d, out + x);
    }
  }
}

// Rounds integers to the nearest.
template <class D>
HWY_INLINE hn::Vec<D> Mean(D d, hn::Vec<D> sum, int bits) {
  if constexpr (kFloatLanes<hn::Vec<D>>)
    return hn::Mul(sum, hn::Set(d, 1.0f / static_cast<float>(1 << bits)));
  else
    return hn::ShiftRightSame(sum + hn::Set(d, static_cast<hn::TFromD<D>>(1 << bits >> 1)), bits);
}

// Halves the width, and the height if `rows` is above 1: that many are summed, with the weights 1 1 or 1 2 1. Across,
// the weights are 1 1 if `centered`, when MaskTools rounds twice, or else 1 2 1.
template <typename T>
Plane Halve(const Plane& mask, int rows, bool centered, FramePool& pool) {
  const WideTag<T> d;
  using W = hn::TFromD<WideTag<T>>;
  constexpr int kLanes = kStep<WideTag<T>>;
  const int width = mask.width;
  const Plane half = Plane::Allocate(pool, (width + 1) / 2, rows > 1 ? (mask.height + 1) / 2 : mask.height, sizeof(T));
  const int half_width = half.width;
  const Plane scratch = Plane::Allocate(pool, width + 4 * kLanes, 1, sizeof(W));
  std::ranges::fill(scratch.RowBytes(0), 0);
  W* sums = scratch.Row<W>(0) + kLanes;
  for (int y = 0; y < half.height; ++y) {
    const int top = rows > 1 ? 2 * y : y;
    const T* above = mask.Row<T>(std::max(top - 1, 0));
    const T* row = mask.Row<T>(top);
    const T* below = mask.Row<T>(std::min(top + 1, mask.height - 1));
    for (int x = 0; x < width; x += kLanes) {
      auto sum = LoadWide(d, row + x);
      if (rows == 3) sum = LoadWide(d, above + x) + (sum + sum);
      if (rows > 1) sum = sum + LoadWide(d, below + x);
      hn::StoreU(centered ? Mean(d, sum, rows - 1) : sum, d, sums + x);
    }
    sums[-1] = sums[0];
    sums[width] = sums[width - 1];
    T* out = half.Row<T>(y);
    for (int x = 0; x < half_width; x += kLanes) {
      hn::Vec<WideTag<T>> left, middle, right;
      hn::LoadInterleaved2(d, sums + 2 * x - 1, left, middle);
      hn::LoadInterleaved2(d, sums + 2 * x, middle, right);
      StoreNarrow(centered ? Mean(d, middle + right, 1) : Mean(d, left + (middle + middle) + right, rows + 1), d,
                  out + x);
    }
  }
  return half;
}

Plane Shrunk(Plane mask, const Params& settings, const std::string& siting, FramePool& pool) {
  const int across = settings["subsampleX"].Int();
  const int down = settings["subsampleY"].Int();
  for (int step = 0; step < across; ++step) {
    const int rows = step >= down ? 1 : siting == "topLeft" ? 3 : 2;
    VisitSampleType(mask.sample_bytes, [&]<typename T>(T) { mask = Halve<T>(mask, rows, siting == "center", pool); });
  }
  return mask;
}

Frame MergeFrame(const Params& params, const Work& work) {
  const Params::List& planes = params["planes"].Items();
  Plane mask;
  std::pair<int, int> mask_key{-1, 0};  // U and V share one shrunk mask.
  const auto changes = [&](size_t i) { return planes.at(i).present(); };
  return ReplacePlanes(work, changes, [&](size_t i, const Plane& first, const Plane& target) {
    const std::pair key{planes[i]["maskPlane"].Int(), planes[i]["subsampleX"].Int()};
    if (key != mask_key) mask = Shrunk(work.input(2).at(key.first), planes[i], params["siting"].Text(), work.pool);
    mask_key = key;
    if (mask.width < target.width || mask.height < target.height || mask.sample_bytes != target.sample_bytes) {
      throw std::invalid_argument("a mask does not cover its plane");
    }
    const Plane& second = PlaneLike(target, work, 1, i);
    VisitSampleType(target.sample_bytes,
                    [&]<typename T>(T) { MixRows<T>(first, second, mask, params["peak"].Int(), target); });
  });
}

}  // namespace
}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MergeFrame);

namespace {

class MergeByMask : public Kernel {
 public:
  explicit MergeByMask(const Params& params) : params_(params) {}

  Frame Run(const Work& work) override { return HWY_DYNAMIC_DISPATCH(MergeFrame)(params_, work); }

 private:
  Params params_;
};

const bool kRegistered = RegisterKernel<MergeByMask>("mergeByMask");

}  // namespace
}  // namespace framefarm
#endif
