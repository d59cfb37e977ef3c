// One number for each plane, in the form in which the evaluate kernel takes the values of a frame. NaN is left out.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "engine/kernel.h"
#include "kernels/measure.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/plane_statistics.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
int64_t CountAs(const Plane& plane, T limit) {
  const hn::ScalableTag<T> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto top = hn::Set(d, limit);
  int64_t count = 0;
  for (int y = 0; y < plane.height; ++y) {
    const T* row = plane.Row<T>(y);
    for (int x = 0; x < plane.width; x += lanes) {
      const auto v = hn::LoadU(d, row + x);
      auto within = hn::Or(hn::Lt(v, top), hn::Eq(v, top));
      if (x + lanes > plane.width) within = hn::And(within, hn::FirstN(d, plane.width - x));
      count += static_cast<int64_t>(hn::CountTrue(d, within));
    }
  }
  return count;
}

// Columns are dealt out to a fixed number of running sums, so that the order of additions is one on every target.
template <typename T>
double DeviationsAs(const Plane& plane, double centre, bool squared) {
  constexpr int kSums = 16;
  const hn::CappedTag<double, kSums> d;
  const hn::Rebind<float, decltype(d)> narrow;
  std::array<double, kSums> sums{};
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; x += static_cast<int>(hn::Lanes(d))) {
      const auto v = hn::PromoteTo(d, LoadAsFloat(narrow, plane.Row<T>(y) + x));
      const auto counted = hn::And(hn::FirstN(d, plane.width - x), hn::Eq(v, v));
      const auto off = hn::IfThenElseZero(counted, hn::Sub(v, hn::Set(d, centre)));
      double* sum = &sums[x % kSums];
      hn::StoreU(hn::Add(hn::LoadU(d, sum), squared ? hn::Mul(off, off) : off), d, sum);
    }
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

// For integer samples, `limit` must be one of their values.
int64_t CountUpTo(const Plane& plane, float limit) {
  int64_t count = 0;
  VisitSampleType(plane.sample_bytes, [&]<typename T>(T) { count = CountAs(plane, static_cast<T>(limit)); });
  return count;
}

double SumOfDeviations(const Plane& plane, double centre, bool squared) {
  double sum = 0;
  VisitSampleType(plane.sample_bytes, [&]<typename T>(T) { sum = DeviationsAs<T>(plane, centre, squared); });
  return sum;
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(CountUpTo);
HWY_EXPORT(SumOfDeviations);

namespace {

// Bisects the values that a sample can have, with a count of the plane at each step.
double ValueAtRank(const Plane& plane, const Measures& measures, int64_t rank) {
  // Floats are numbered by their sign and their other bits, which keeps their order.
  const bool floats = plane.sample_bytes == sizeof(float);
  const auto number = [&](double value) -> int64_t {
    if (!floats) return static_cast<int64_t>(value);
    const int64_t size = std::bit_cast<int32_t>(std::abs(static_cast<float>(value)));
    return value < 0 ? -size : size;
  };
  const auto value = [&](int64_t n) {
    if (!floats) return static_cast<float>(n);
    const float size = std::bit_cast<float>(static_cast<int32_t>(std::abs(n)));
    return n < 0 ? -size : size;
  };
  int64_t low = number(measures.least), high = number(measures.most);
  while (low < high) {
    const int64_t middle = std::midpoint(low, high);
    if (HWY_DYNAMIC_DISPATCH(CountUpTo)(plane, value(middle)) > rank)
      high = middle;
    else
      low = middle + 1;
  }
  return value(low);
}

double Statistic(const std::string& name, const Plane& plane) {
  const Measures measures = MeasuresOf(plane);
  if (measures.least > measures.most) return 0;
  if (name == "min") return measures.least;
  if (name == "max") return measures.most;
  if (name == "range") return measures.most - measures.least;
  const int64_t count = HWY_DYNAMIC_DISPATCH(CountUpTo)(plane, static_cast<float>(measures.most));
  if (name == "median") {
    const double lower = ValueAtRank(plane, measures, (count - 1) / 2);
    const bool shared = HWY_DYNAMIC_DISPATCH(CountUpTo)(plane, static_cast<float>(lower)) > count / 2;
    return shared ? lower : (lower + ValueAtRank(plane, measures, count / 2)) / 2;
  }
  const double mean = HWY_DYNAMIC_DISPATCH(SumOfDeviations)(plane, 0, false) / count;
  return name == "average" ? mean : std::sqrt(HWY_DYNAMIC_DISPATCH(SumOfDeviations)(plane, mean, true) / count);
}

class PlaneStatistics : public Kernel {
 public:
  explicit PlaneStatistics(const Params& params) : names_(params["planes"].Items()) {}

  Frame Run(const Work& work) override {
    const Plane row = Plane::Allocate(work.pool, static_cast<int>(names_.size()), 1, sizeof(float));
    std::ranges::fill(row.RowBytes(0), 0);
    for (size_t i = 0; i < names_.size(); ++i) {
      if (!names_[i].present()) continue;
      const Plane& plane = work.input().at(i);
      const double value = Statistic(names_[i].Text(), plane);
      row.Row<float>(0)[i] = static_cast<float>(plane.sample_bytes == sizeof(float) ? value : std::round(value));
    }
    return {row};
  }

 private:
  Params::List names_;
};

const bool kRegistered = RegisterKernel<PlaneStatistics>("planeStatistics");

}  // namespace
}  // namespace framefarm
#endif
