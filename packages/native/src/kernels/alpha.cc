// Alpha planes worked out from colours: Mask and ColorKeyMask.

#include <array>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/alpha.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
HWY_INLINE std::array<const T*, 3> ColorRows(const Frame& frame, int y) {
  return {frame[0].Row<T>(y), frame[1].Row<T>(y), frame[2].Row<T>(y)};
}

template <typename T>
void KeyRows(const Frame& source, const Plane& target, std::array<float, 3> keys, std::array<float, 3> tolerances) {
  const hn::ScalableTag<float> d;
  const auto peak = hn::Set(d, 65535);
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) {
    const auto in = ColorRows<T>(source, y);
    const T* alpha = source[3].Row<T>(y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      auto keyed = hn::Eq(peak, peak);
      for (size_t i = 0; i < in.size(); ++i) {
        const auto distance = hn::Abs(hn::Sub(LoadAsFloat(d, in[i] + x), hn::Set(d, keys[i])));
        keyed = hn::And(keyed, hn::Le(distance, hn::Set(d, tolerances[i])));
      }
      StoreFromFloat(hn::IfThenZeroElse(keyed, LoadAsFloat(d, alpha + x)), d, peak, out + x);
    }
  }
}

template <typename T>
void LumaRows(const Frame& source, const Plane& target, std::array<float, 3> weights) {
  constexpr int kBits = 15;  // The most at which a sum of 16-bit samples fits in 31.
  const hn::ScalableTag<std::conditional_t<std::is_same_v<T, float>, float, int32_t>> d;
  const hn::Rebind<T, decltype(d)> narrow;
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) {
    const auto in = ColorRows<T>(source, y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      auto sum = hn::Zero(d);
      for (size_t i = 0; i < in.size(); ++i) {
        const auto samples = hn::LoadU(narrow, in[i] + x);
        if constexpr (std::is_same_v<T, float>) {
          sum = hn::Add(sum, hn::Mul(samples, hn::Set(d, weights[i])));
        } else {
          const auto weight = hn::Set(d, static_cast<int32_t>(weights[i] * (1 << kBits)));
          sum = hn::Add(sum, hn::Mul(hn::PromoteTo(d, samples), weight));
        }
      }
      if constexpr (std::is_same_v<T, float>) {
        hn::StoreU(sum, d, out + x);
      } else {
        const auto rounded = hn::ShiftRight<kBits>(hn::Add(sum, hn::Set(d, 1 << (kBits - 1))));
        hn::StoreU(hn::DemoteTo(narrow, rounded), narrow, out + x);
      }
    }
  }
}

void KeyPlane(const Frame& source, const Plane& target, std::array<float, 3> keys, std::array<float, 3> tolerances) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) { KeyRows<T>(source, target, keys, tolerances); });
}

void LumaPlane(const Frame& source, const Plane& target, std::array<float, 3> weights) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) { LumaRows<T>(source, target, weights); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(KeyPlane);
HWY_EXPORT(LumaPlane);

namespace {

// The first input, with a new alpha plane that `write` fills from `colors`.
template <typename Write>
Frame ReplaceAlpha(const Work& work, const Frame& colors, Write write) {
  const Plane& alpha = work.input().at(3);
  for (size_t i = 0; i < 3; ++i) {
    const Plane& plane = colors.at(i);
    if (plane.sample_bytes != alpha.sample_bytes || plane.width != alpha.width || plane.height != alpha.height) {
      throw std::invalid_argument("colours and alpha must have one size and sample type");
    }
  }
  const auto changes = [](size_t i) { return i == 3; };
  return ReplacePlanes(work, changes, [&](size_t, const Plane&, const Plane& target) { write(target); });
}

class ColorKey : public Kernel {
 public:
  explicit ColorKey(const Params& params) {
    for (size_t i = 0; i < keys_.size(); ++i) {
      const Params& plane = params["planes"].Items().at(i);
      keys_[i] = plane["key"].Float();
      tolerances_[i] = plane["tolerance"].Float();
    }
  }

  Frame Run(const Work& work) override {
    const Frame& colors = work.input();
    return ReplaceAlpha(work, colors, [&](const Plane& target) {
      HWY_DYNAMIC_DISPATCH(KeyPlane)(colors, target, keys_, tolerances_);
    });
  }

 private:
  std::array<float, 3> keys_, tolerances_;
};

class AlphaFromLuma : public Kernel {
 public:
  explicit AlphaFromLuma(const Params& params) {
    for (size_t i = 0; i < weights_.size(); ++i) weights_[i] = params["weights"].Items().at(i).Float();
  }

  Frame Run(const Work& work) override {
    const Frame& colors = work.input(1);
    return ReplaceAlpha(work, colors, [&](const Plane& target) {
      HWY_DYNAMIC_DISPATCH(LumaPlane)(colors, target, weights_);
    });
  }

 private:
  std::array<float, 3> weights_;
};

const bool kRegistered = RegisterKernel<ColorKey>("colorKey") && RegisterKernel<AlphaFromLuma>("alphaFromLuma");

}  // namespace
}  // namespace framefarm
#endif
