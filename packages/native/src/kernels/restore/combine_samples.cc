// Differences, logic, clamps and thresholds: functions of the samples at one place, in lanes of the samples' own type.

#include <algorithm>
#include <array>

#include "kernels/restore/mask_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/combine_samples.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/mask_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace masks;

// Loads that a rule does not use are optimised away.
template <typename T, class Rule>
HWY_INLINE void ForEachVector(const std::array<const Plane*, 3>& sources, const Plane& target, const Rule rule) {
  const hn::ScalableTag<T> d;
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) {
    const T* a = sources[0]->Row<T>(y);
    const T* b = sources[1]->Row<T>(y);
    const T* c = sources[2]->Row<T>(y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += kStep<decltype(d)>) {
      hn::StoreU(rule(hn::LoadU(d, a + x), hn::LoadU(d, b + x), hn::LoadU(d, c + x)), d, out + x);
    }
  }
}

template <typename T>
void Combine(const Params& rule, const Work& work, size_t plane, float peak_value, const Plane& target) {
  const hn::ScalableTag<T> d;
  using V = hn::Vec<decltype(d)>;
  constexpr bool kFloat = std::is_same_v<T, float>;
  const std::string& op = rule["op"].Text();
  const size_t count = op == "clamp" ? 3 : op == "invert" || op == "binarize" ? 1 : 2;
  std::array<const Plane*, 3> sources;
  for (size_t i = 0; i < 3; ++i) sources[i] = &PlaneLike(target, work, std::min(i, count - 1), plane);

  const auto all = [&](double value) HWY_ATTR {
    return hn::Set(d, static_cast<T>(kFloat ? value : std::clamp<double>(value, 0, peak_value)));
  };
  const auto given = [&](const char* name) HWY_ATTR { return all(rule[name].Number()); };
  const auto each = [&](auto function) HWY_ATTR { ForEachVector<T>(sources, target, function); };
  const V peak = all(peak_value);
  const auto capped = [=](V v) HWY_ATTR { return sizeof(T) == 2 ? Lower(v, peak) : v; };
  // base + up − down, saturated once: only one of the two differences is above 0.
  const auto shifted = [=](V base, V up, V down)
                           HWY_ATTR { return capped(Minus(Plus(base, Minus(up, down)), Minus(down, up))); };

  if (op == "invert") return each([=](V a, V, V) HWY_ATTR { return Minus(peak, a); });
  if (op == "and") return each([](V a, V b, V) HWY_ATTR { return hn::And(a, b); });
  if (op == "or") return each([](V a, V b, V) HWY_ATTR { return hn::Or(a, b); });
  if (op == "xor") return each([](V a, V b, V) HWY_ATTR { return hn::Xor(a, b); });
  if (op == "andn") return each([](V a, V b, V) HWY_ATTR { return hn::AndNot(b, a); });
  if (op == "average") {
    if constexpr (kFloat)
      return each([](V a, V b, V) HWY_ATTR { return Halved<1>(a + b); });
    else
      return each([](V a, V b, V) HWY_ATTR { return hn::AverageRound(a, b); });
  }
  if (op == "makeDiff") {
    const V neutral = given("neutral");
    return each([=](V a, V b, V) HWY_ATTR { return kFloat ? Plus(Minus(a, b), neutral) : shifted(neutral, a, b); });
  }
  if (op == "addDiff") {
    const V neutral = given("neutral");
    return each([=](V a, V b, V) HWY_ATTR { return kFloat ? Minus(Plus(a, b), neutral) : shifted(a, b, neutral); });
  }
  if (op == "min" || op == "max") {
    const auto offset_by = [&](double amount) HWY_ATTR {
      const V up = all(std::max(amount, 0.0));
      const V down = all(std::max(-amount, 0.0));
      return [=](V v) HWY_ATTR { return Minus(Plus(v, up), down); };
    };
    const auto first = offset_by(rule["first"].Number());
    const auto second = offset_by(rule["second"].Number());
    if (op == "min") return each([=](V a, V b, V) HWY_ATTR { return capped(Lower(first(a), second(b))); });
    return each([=](V a, V b, V) HWY_ATTR { return capped(Higher(first(a), second(b))); });
  }
  if (op == "clamp") {
    const V over = given("over");
    const V under = given("under");
    return each([=](V a, V b, V c) HWY_ATTR { return Higher(Lower(a, Plus(b, over)), Minus(c, under)); });
  }
  if (op == "binarize") {
    const auto outcome = [&](const Params& value) HWY_ATTR {
      const V fixed = all(value.present() ? value.Number() : 0);
      const V kept = hn::VecFromMask(d, hn::FirstN(d, value.present() ? 0 : hn::Lanes(d)));
      return [=](V v) HWY_ATTR { return hn::Or(hn::And(v, kept), fixed); };
    };
    const V threshold = given("threshold");
    const auto above = outcome(rule["above"]);
    const auto otherwise = outcome(rule["otherwise"]);
    return each([=](V a, V, V) HWY_ATTR { return hn::IfThenElse(hn::Gt(a, threshold), above(a), otherwise(a)); });
  }
  if (op != "motion") throw std::invalid_argument("samples cannot be combined by " + op);
  if (work.input(2).at(0).Row<double>(0)[0] > rule["cutSum"].Number()) {
    const V value = given("cutValue");
    return each([=](V, V, V) HWY_ATTR { return value; });
  }
  const V low = given("low");
  const V high = given("high");
  each([=](V a, V b, V) HWY_ATTR { return Thresholded(Higher(Minus(a, b), Minus(b, a)), low, high, peak); });
}

void CombinePlane(const Params& rule, const Work& work, size_t plane, float peak, const Plane& target) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) { Combine<T>(rule, work, plane, peak, target); });
}

}  // namespace
}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(CombinePlane);

namespace {

class CombineSamples : public MaskKernel {
 public:
  using MaskKernel::MaskKernel;

 private:
  void Write(const Work& work, size_t plane, const Plane& target) const override {
    HWY_DYNAMIC_DISPATCH(CombinePlane)(settings(plane), work, plane, peak(), target);
  }
};

const bool kRegistered = RegisterKernel<CombineSamples>("combineSamples");

}  // namespace
}  // namespace framefarm
#endif
