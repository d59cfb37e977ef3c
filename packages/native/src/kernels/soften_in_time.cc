// The mean over neighbouring frames, in which a sample too far from the current one is replaced by that.

#include <array>
#include <optional>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/soften_in_time.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// As in AviSynth+, the division is a product with a reciprocal of 15 bits.
void AverageBytes(const uint8_t* current, std::span<const uint8_t* const> others, float threshold, uint8_t* out,
                  int width) {
  const hn::ScalableTag<int16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  const auto limit = hn::Set(d, static_cast<int16_t>(threshold));
  const auto reciprocal = hn::Set(d, static_cast<int16_t>(32768 / (others.size() + 1)));
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto centre = hn::PromoteTo(d, hn::LoadU(bytes, current + x));
    auto sum = centre;
    for (const uint8_t* row : others) {
      const auto other = hn::PromoteTo(d, hn::LoadU(bytes, row + x));
      sum = hn::Add(sum, hn::IfThenElse(hn::Gt(hn::Abs(hn::Sub(other, centre)), limit), centre, other));
    }
    const auto doubled = hn::MulHigh(hn::ShiftLeft<2>(sum), reciprocal);
    hn::StoreU(hn::DemoteTo(bytes, hn::ShiftRight<1>(hn::Add(doubled, hn::Set(d, 1)))), bytes, out + x);
  }
}

template <typename T>
void AverageAsFloats(const T* current, std::span<const T* const> others, float threshold, float peak, T* out,
                     int width) {
  const hn::ScalableTag<float> d;
  const auto count = hn::Set(d, static_cast<float>(others.size() + 1));
  const auto rounding = hn::Set(d, std::is_integral_v<T> ? 0.5f : 0);
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto centre = LoadAsFloat(d, current + x);
    auto sum = centre;
    for (const T* row : others) {
      const auto other = LoadAsFloat(d, row + x);
      sum = hn::Add(sum, hn::IfThenElse(hn::Le(hn::Abs(hn::Sub(other, centre)), hn::Set(d, threshold)), other, centre));
    }
    StoreFromFloat(hn::Add(hn::Div(sum, count), rounding), d, hn::Set(d, peak), out + x);
  }
}

void AveragePlanes(const Plane& current, std::span<const Plane> others, float threshold, float peak,
                   const Plane& target) {
  VisitSampleType(current.sample_bytes, [&]<typename T>(T) {
    std::vector<const T*> rows(others.size());
    for (int y = 0; y < target.height; ++y) {
      for (size_t i = 0; i < rows.size(); ++i) rows[i] = others[i].Row<T>(y);
      if constexpr (sizeof(T) == 1) {
        AverageBytes(current.Row(y), rows, threshold, target.Row(y), target.width);
      } else {
        AverageAsFloats<T>(current.Row<T>(y), rows, threshold, peak, target.Row<T>(y), target.width);
      }
    }
  });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(AveragePlanes);

namespace {

class SoftenInTime : public Kernel {
 public:
  explicit SoftenInTime(const Params& params) : radius_(params["radius"].Int()), peak_(params["peak"].Float()) {
    if (params["sceneLimit"].present()) scene_limit_ = params["sceneLimit"].Number();
    for (const Params& p : params["planes"].Items()) {
      steps_.push_back({p["plane"].Int(), p["threshold"].Float(), {}});
      for (const Params& row : p["measured"].Items()) steps_.back().measured.push_back(row.Int());
    }
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    std::array reaches{radius_, radius_};
    for (const Step& step : steps_) {
      const Plane& current = work.input().at(step.plane);
      std::vector<Plane> others;
      for (int side = 0; side < 2; ++side) {
        for (int i = 0; i < reaches[side]; ++i) {
          const int input = 1 + side * radius_ + i;
          if (InOtherScene(work, input, step)) {
            reaches[side] = i;
          } else {
            others.push_back(work.input(input).at(step.plane));
          }
        }
      }
      if (others.empty()) break;
      frame[step.plane] = Plane::Allocate(work.pool, current.width, current.height, current.sample_bytes);
      HWY_DYNAMIC_DISPATCH(AveragePlanes)(current, others, step.threshold, peak_, frame[step.plane]);
    }
    return frame;
  }

 private:
  struct Step {
    int plane;
    float threshold;
    std::vector<int> measured;
  };

  bool InOtherScene(const Work& work, int input, const Step& step) const {
    if (!scene_limit_) return false;
    const Plane& measures = work.input(input + 2 * radius_).at(0);
    double difference = 0;
    for (int row : step.measured) difference += measures.Row<double>(row)[0];
    return difference >= *scene_limit_;
  }

  int radius_;
  float peak_;
  std::optional<double> scene_limit_;
  std::vector<Step> steps_;
};

const bool kRegistered = RegisterKernel<SoftenInTime>("softenInTime");

}  // namespace
}  // namespace framefarm
#endif
