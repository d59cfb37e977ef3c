// Edge masks, inflation and deflation: functions of a 3×3 window. Each row is widened once, into a ring of three.

#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/restore/mask_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/filter_window.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/mask_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace masks;

// Named by the compass, around the centre c.
template <class V>
struct Window {
  V nw, n, ne, w, c, e, sw, s, se;
};

struct Job {
  const Params& rule;
  const Plane& source;
  const Plane& target;
  float peak;
  FramePool& pool;
};

template <typename T, class D, class Rule>
HWY_INLINE void ForEachWindow(D d, const Job& job, const Rule rule) {
  using W = hn::TFromD<D>;
  const int width = job.source.width;
  const int height = job.source.height;
  const Plane ring = Plane::Allocate(job.pool, width + 3 * kStep<D>, 3, sizeof(W));
  for (int y = 0; y < 3; ++y) std::ranges::fill(ring.RowBytes(y), 0);
  const auto widened = [&](int y) { return ring.Row<W>(std::clamp(y, 0, height - 1) % 3) + kStep<D>; };
  const auto peak = hn::Set(d, static_cast<W>(job.peak));
  for (int y = -1; y < height; ++y) {
    if (y + 1 < height) {
      const T* in = job.source.Row<T>(y + 1);
      W* row = widened(y + 1);
      for (int x = 0; x < width; x += kStep<D>) {
        auto v = LoadWide(d, in + x);
        // Stray bits above the depth must not overflow the sums.
        if constexpr (sizeof(T) == 2 && sizeof(W) == 2) v = hn::And(v, peak);
        hn::StoreU(v, d, row + x);
      }
      row[-1] = row[0];
      row[width] = row[width - 1];
    }
    if (y < 0) continue;
    const W* up = widened(y - 1);
    const W* mid = widened(y);
    const W* down = widened(y + 1);
    T* out = job.target.Row<T>(y);
    for (int x = 0; x < width; x += kStep<D>) {
      const auto at = [&](const W* row) HWY_ATTR { return hn::LoadU(d, row + x); };
      const Window<hn::Vec<D>> window{at(up - 1),  at(up),       at(up + 1), at(mid - 1), at(mid),
                                      at(mid + 1), at(down - 1), at(down),   at(down + 1)};
      StoreNarrow(rule(window), d, out + x);
    }
  }
}

template <typename T, class D, class Strength>
HWY_INLINE void MaskEdges(D d, const Job& job, const Strength strength) {
  using W = hn::TFromD<D>;
  const auto low = hn::Set(d, static_cast<W>(job.rule["low"].Float()));
  const auto high = hn::Set(d, static_cast<W>(job.rule["high"].Float()));
  const auto peak = hn::Set(d, static_cast<W>(job.peak));
  ForEachWindow<T>(d, job,
                   [=](const Window<hn::Vec<D>>& p) HWY_ATTR { return Thresholded(strength(p), low, high, peak); });
}

// Integer lanes need a divisor that is a power of two.
template <typename T, typename W>
void ApplyMatrix(const Job& job, const std::vector<float>& weights, float divisor) {
  const hn::ScalableTag<W> d;
  using V = hn::Vec<decltype(d)>;
  const auto weight = [&](int i) HWY_ATTR { return hn::Set(d, static_cast<W>(weights.at(i))); };
  const Window<V> k{weight(0), weight(1), weight(2), weight(3), weight(4), weight(5), weight(6), weight(7), weight(8)};
  const int shift = std::ilogb(divisor);
  MaskEdges<T>(d, job, [=](const Window<V>& p) HWY_ATTR {
    const V sum =
        hn::Abs(hn::Mul(p.nw, k.nw) + hn::Mul(p.n, k.n) + hn::Mul(p.ne, k.ne) + hn::Mul(p.w, k.w) + hn::Mul(p.c, k.c) +
                hn::Mul(p.e, k.e) + hn::Mul(p.sw, k.sw) + hn::Mul(p.s, k.s) + hn::Mul(p.se, k.se));
    if constexpr (std::is_integral_v<W>)
      return hn::ShiftRightSame(sum, shift);
    else if constexpr (std::is_integral_v<T>)
      return hn::Floor(sum / hn::Set(d, divisor));
    else
      return sum / hn::Set(d, divisor);
  });
}

template <typename T>
void FilterByMatrix(const Job& job) {
  const auto weights = job.rule["weights"].Array<float>();
  const float divisor = job.rule["divisor"].Float();
  if constexpr (std::is_integral_v<T>) {
    float positive = 0, negative = 0;
    for (const float weight : weights) (weight > 0 ? positive : negative) += std::abs(weight);
    const bool shifts = std::has_single_bit(static_cast<unsigned>(divisor));
    if (shifts && std::max({positive, negative, 1.0f}) * job.peak <= INT16_MAX)
      return ApplyMatrix<T, int16_t>(job, weights, divisor);
  }
  ApplyMatrix<T, float>(job, weights, divisor);
}

// Lanes of W hold eight times the peak.
template <typename T, typename W>
void Filter(const Job& job) {
  const hn::ScalableTag<W> d;
  using V = hn::Vec<decltype(d)>;
  using P = const Window<V>&;
  const std::string& op = job.rule["op"].Text();
  const auto edges = [&](auto strength) HWY_ATTR { MaskEdges<T>(d, job, strength); };
  const auto around = [](P p) HWY_ATTR { return p.nw + p.n + p.ne + p.w + p.e + p.sw + p.s + p.se; };

  if (op == "sobel") return edges([](P p) HWY_ATTR { return Halved<1>(hn::Abs(p.e + p.s - p.w - p.n)); });
  if (op == "roberts") return edges([](P p) HWY_ATTR { return Halved<1>(hn::Abs(p.c + p.c - p.e - p.s)); });
  if (op == "laplace") {
    return edges([=](P p) HWY_ATTR { return Halved<3>(hn::Abs(hn::Mul(p.c, hn::Set(d, 8)) - around(p))); });
  }
  if (op == "cartoon") return edges([=](P p) HWY_ATTR { return Higher(p.ne - (p.n + p.n - p.c), hn::Zero(d)); });
  if (op == "prewitt") {
    return edges([](P p) HWY_ATTR {
      const V down = p.n - p.s, across = p.w - p.e, falling = p.nw - p.se, rising = p.ne - p.sw;
      const V upper = down + falling, side = across - rising;
      return Higher(Higher(hn::Abs(upper + rising), hn::Abs(upper + across)),
                    Higher(hn::Abs(side + falling), hn::Abs(side - down)));
    });
  }
  if (op == "hprewitt") {
    return edges([](P p) HWY_ATTR {
      const V down = p.n - p.s, across = p.w - p.e, falling = p.nw - p.se, rising = p.ne - p.sw;
      return Higher(hn::Abs(down + down + falling + rising), hn::Abs(across + across + falling - rising));
    });
  }
  if (op == "min/max") {
    return edges([](P p) HWY_ATTR {
      V least = p.c, most = p.c;
      const auto include = [&](auto... v) HWY_ATTR { ((least = Lower(least, v), most = Higher(most, v)), ...); };
      include(p.nw, p.n, p.ne, p.w, p.e, p.sw, p.s, p.se);
      return most - least;
    });
  }
  const V limit = hn::Set(d, static_cast<W>(job.rule["limit"].Float()));
  if (op == "inflate") {
    return ForEachWindow<T>(d, job,
                            [=](P p) HWY_ATTR { return Lower(Higher(Halved<3>(around(p)), p.c), p.c + limit); });
  }
  ForEachWindow<T>(d, job, [=](P p) HWY_ATTR { return Higher(Lower(Halved<3>(around(p)), p.c), p.c - limit); });
}

void FilterPlane(const Params& rule, const Plane& source, const Plane& target, float peak, FramePool& pool) {
  const Job job{rule, source, target, peak, pool};
  if (rule["op"].Text() == "matrix")
    return VisitSampleType(source.sample_bytes, [&]<typename T>(T) { FilterByMatrix<T>(job); });
  if (source.sample_bytes == 1) return Filter<uint8_t, int16_t>(job);
  if (source.sample_bytes == 4) return Filter<float, float>(job);
  8 * peak <= INT16_MAX ? Filter<uint16_t, int16_t>(job) : Filter<uint16_t, int32_t>(job);
}

}  // namespace
}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(FilterPlane);

namespace {

class FilterWindow : public MaskKernel {
 public:
  using MaskKernel::MaskKernel;

 private:
  void Write(const Work& work, size_t plane, const Plane& target) const override {
    HWY_DYNAMIC_DISPATCH(FilterPlane)(settings(plane), work.input()[plane], target, peak(), work.pool);
  }
};

const bool kRegistered = RegisterKernel<FilterWindow>("filterWindow");

}  // namespace
}  // namespace framefarm
#endif
