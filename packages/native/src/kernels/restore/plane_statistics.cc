// One number for each plane, in the form in which the evaluate kernel takes the values of a frame.

#include <algorithm>
#include <cmath>

#include "engine/kernel.h"

namespace framefarm {
namespace {

// Each value of a plane with the number of samples that have it. NaN is left out.
using Tally = std::vector<std::pair<float, int>>;

template <typename T>
Tally TallyOf(const Plane& plane) {
  Tally tally;
  std::vector<int> counts(std::is_integral_v<T> ? size_t{1} << 8 * sizeof(T) : 0);
  for (int y = 0; y < plane.height; ++y) {
    for (const T sample : std::span(plane.Row<T>(y), plane.width)) {
      if constexpr (std::is_integral_v<T>)
        ++counts[sample];
      else if (!std::isnan(sample))
        tally.emplace_back(sample, 1);
    }
  }
  for (size_t value = 0; value < counts.size(); ++value) {
    if (counts[value] > 0) tally.emplace_back(value, counts[value]);
  }
  return tally;
}

// A tally of integers is in order, and one of floats has an entry for each sample.
double ValueAtRank(Tally& tally, int64_t rank, bool integers) {
  if (!integers) {
    std::ranges::nth_element(tally, tally.begin() + rank);
    return tally[rank].first;
  }
  return std::ranges::find_if(tally, [&](const auto& entry) { return (rank -= entry.second) < 0; })->first;
}

double Statistic(const std::string& name, Tally& tally, bool integers) {
  if (tally.empty()) return 0;
  const auto [least, most] = std::ranges::minmax(tally);
  if (name == "min") return least.first;
  if (name == "max") return most.first;
  if (name == "range") return most.first - least.first;
  int64_t total = 0;
  double sum = 0;
  for (const auto& [value, count] : tally) {
    total += count;
    sum += double{value} * count;
  }
  if (name == "median")
    return (ValueAtRank(tally, (total - 1) / 2, integers) + ValueAtRank(tally, total / 2, integers)) / 2;
  const double mean = sum / total;
  if (name == "average") return mean;
  double squares = 0;
  for (const auto& [value, count] : tally) squares += (value - mean) * (value - mean) * count;
  return std::sqrt(squares / total);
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
      VisitSampleType(plane.sample_bytes, [&]<typename T>(T) {
        Tally tally = TallyOf<T>(plane);
        const double value = Statistic(names_[i].Text(), tally, std::is_integral_v<T>);
        row.Row<float>(0)[i] = static_cast<float>(std::is_integral_v<T> ? std::round(value) : value);
      });
    }
    return {row};
  }

 private:
  Params::List names_;
};

const bool kRegistered = RegisterKernel<PlaneStatistics>("planeStatistics");

}  // namespace
}  // namespace framefarm
