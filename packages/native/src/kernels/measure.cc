// Sums and extremes of planes, and of their differences: what run-time scripts ask about a frame.

#include "kernels/measure.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/measure.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename T, bool kDifference>
Measures MeasureIntegers(const Plane& a, const Plane& b) {
  const hn::ScalableTag<int32_t> d;
  const hn::Rebind<T, decltype(d)> narrow;
  const int lanes = static_cast<int>(hn::Lanes(d));
  auto low = hn::Set(d, INT32_MAX);
  auto high = hn::Zero(d);
  int64_t sum = 0;
  for (int y = 0; y < a.height; ++y) {
    // The widest row of the largest samples still fits 31 bits.
    auto sums = hn::Zero(d);
    for (int x = 0; x < a.width; x += lanes) {
      auto v = hn::PromoteTo(d, hn::LoadU(narrow, a.Row<T>(y) + x));
      if constexpr (kDifference) v = hn::Abs(hn::Sub(v, hn::PromoteTo(d, hn::LoadU(narrow, b.Row<T>(y) + x))));
      if (x + lanes <= a.width) {
        low = hn::Min(low, v);
      } else {
        const auto inside = hn::FirstN(d, a.width - x);
        low = hn::Min(low, hn::IfThenElse(inside, v, low));
        v = hn::IfThenElseZero(inside, v);
      }
      high = hn::Max(high, v);
      sums = hn::Add(sums, v);
    }
    sum += hn::GetLane(hn::SumOfLanes(d, sums));
  }
  return {static_cast<double>(sum), static_cast<double>(hn::GetLane(hn::MinOfLanes(d, low))),
          static_cast<double>(hn::GetLane(hn::MaxOfLanes(d, high)))};
}

// Columns are dealt out to a fixed number of running sums, so that the order of additions is one on every target.
template <bool kDifference>
Measures MeasureFloats(const Plane& a, const Plane& b) {
  constexpr int kSums = 16;
  const hn::CappedTag<double, kSums> d;
  const hn::Rebind<float, decltype(d)> narrow;
  const int lanes = static_cast<int>(hn::Lanes(d));
  std::array<double, kSums> sums{}, lows, highs;
  lows.fill(HUGE_VAL);
  highs.fill(-HUGE_VAL);
  for (int y = 0; y < a.height; ++y) {
    for (int x = 0; x < a.width; x += lanes) {
      auto v = hn::PromoteTo(d, hn::LoadU(narrow, a.Row<float>(y) + x));
      if constexpr (kDifference) v = hn::Abs(hn::Sub(v, hn::PromoteTo(d, hn::LoadU(narrow, b.Row<float>(y) + x))));
      const auto inside = hn::FirstN(d, a.width - x);
      const int at = x % kSums;
      const auto low = hn::LoadU(d, &lows[at]);
      const auto high = hn::LoadU(d, &highs[at]);
      hn::StoreU(hn::Add(hn::LoadU(d, &sums[at]), hn::IfThenElseZero(inside, v)), d, &sums[at]);
      // By comparison, as targets disagree on the minimum of a NaN.
      hn::StoreU(hn::IfThenElse(hn::And(inside, hn::Lt(v, low)), v, low), d, &lows[at]);
      hn::StoreU(hn::IfThenElse(hn::And(inside, hn::Gt(v, high)), v, high), d, &highs[at]);
    }
  }
  double sum = 0;
  for (const double part : sums) sum += part;
  return {sum, std::ranges::min(lows), std::ranges::max(highs)};
}

Measures MeasurePlane(const Plane& a, const Plane* b) {
  Measures measures{};
  VisitSampleType(a.sample_bytes, [&]<typename T>(T) {
    if constexpr (std::is_same_v<T, float>) {
      measures = b ? MeasureFloats<true>(a, *b) : MeasureFloats<false>(a, a);
    } else {
      measures = b ? MeasureIntegers<T, true>(a, *b) : MeasureIntegers<T, false>(a, a);
    }
  });
  return measures;
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MeasurePlane);

Measures MeasuresOf(const Plane& plane) { return HWY_DYNAMIC_DISPATCH(MeasurePlane)(plane, nullptr); }

namespace {

class Measure : public Kernel {
 public:
  explicit Measure(const Params& params) {
    for (const Params& plane : params["planes"].Items()) planes_.push_back(plane.Int());
  }

  Frame Run(const Work& work) override {
    const Plane result = Plane::Allocate(work.pool, sizeof(Measures), static_cast<int>(planes_.size()), 1);
    for (int row = 0; row < result.height; ++row) {
      const Plane& a = work.input().at(planes_[row]);
      const Plane* b = work.inputs.size() > 1 ? &work.input(1).at(planes_[row]) : nullptr;
      if (b && (b->width != a.width || b->height != a.height || b->sample_bytes != a.sample_bytes)) {
        throw std::invalid_argument("the planes to compare differ in size");
      }
      const Measures measures = HWY_DYNAMIC_DISPATCH(MeasurePlane)(a, b);
      std::memcpy(result.Row(row), &measures, sizeof measures);
    }
    return {result};
  }

 private:
  std::vector<int> planes_;
};

const bool kRegistered = RegisterKernel<Measure>("measure");

}  // namespace
}  // namespace framefarm
#endif
