// A straight line applied to each sample, from any sample type to any other: bit depth, range, ordered dither, Invert.

#include "kernels/affine.h"

#include <optional>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/affine.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename From, typename To>
void MapRows(const Plane& source, const Plane& target, const AffineMap& map, float peak) {
  const hn::CappedTag<float, AffineMap::kPeriod> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto scale = hn::Set(d, map.scale);
  const auto after = hn::Set(d, map.after);
  const auto limit = hn::Set(d, peak);
  const int width = source.width;
  for (int y = 0; y < source.height; ++y) {
    const From* in = source.Row<From>(y);
    To* out = target.Row<To>(y);
    const float* before = &map.before[y % AffineMap::kPeriod * AffineMap::kPeriod];
    for (int x = 0; x < width; x += lanes) {
      const auto shifted = hn::Add(LoadAsFloat(d, in + x), hn::LoadU(d, before + (x & (AffineMap::kPeriod - 1))));
      StoreFromFloat(hn::Add(hn::Mul(shifted, scale), after), d, limit, out + x);
    }
  }
}

void MapPlane(const Plane& source, const Plane& target, const AffineMap& map, float peak) {
  VisitSampleType(source.sample_bytes, [&]<typename From>(From) {
    VisitSampleType(target.sample_bytes, [&]<typename To>(To) { MapRows<From, To>(source, target, map, peak); });
  });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MapPlane);

namespace {

class Affine : public Kernel {
 public:
  explicit Affine(const Params& params) : sample_bytes_(params["sampleBytes"].Int()), peak_(params["peak"].Float()) {
    for (const Params& p : params["planes"].Items())
      maps_.push_back(p.present() ? std::optional(Read(p)) : std::nullopt);
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    for (size_t i = 0; i < frame.size(); ++i) {
      if (!maps_.at(i)) continue;
      const Plane target = Plane::Allocate(work.pool, frame[i].width, frame[i].height, sample_bytes_);
      HWY_DYNAMIC_DISPATCH(MapPlane)(frame[i], target, *maps_[i], peak_);
      frame[i] = target;
    }
    return frame;
  }

 private:
  static AffineMap Read(const Params& p) {
    AffineMap map{{}, p["scale"].Float(), p["after"].Float()};
    map.before.fill(p["before"].Float());
    if (p["dither"].present()) {
      const auto dither = p["dither"].Array<float>();
      for (size_t i = 0; i < map.before.size(); ++i) map.before[i] += dither.at(i);
    }
    return map;
  }

  int sample_bytes_;
  float peak_;
  std::vector<std::optional<AffineMap>> maps_;
};

const bool kRegistered = RegisterKernel<Affine>("affine");

}  // namespace
}  // namespace framefarm
#endif
