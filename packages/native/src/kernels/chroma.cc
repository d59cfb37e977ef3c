// Turns and scales the vector (U, V), everywhere or within a sector of hue and saturation; or masks that sector.

#include "kernels/chroma.h"

#include <cmath>
#include <numbers>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/chroma.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/clamp-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

using Tag = hn::CappedTag<float, ChromaTurn::kPeriod>;
using Floats = hn::Vec<Tag>;

// Which colours lie in the sector or its feather. `fade` rises from 0 to 1 across the feather.
HWY_INLINE hn::Mask<Tag> InSector(const ChromaSector& sector, Floats u, Floats v, Floats& fade) {
  const Tag d;
  const Floats zero = hn::Zero(d);
  const Floats taxicab = hn::Add(hn::Abs(u), hn::Abs(v));
  // Grey has hue 0.
  const Floats along = hn::IfThenElse(hn::Gt(taxicab, zero), hn::Div(u, taxicab), hn::Set(d, 1));
  const Floats hue = hn::IfThenElse(hn::Lt(v, zero), hn::Add(hn::Set(d, 3), along), hn::Sub(hn::Set(d, 1), along));
  const auto from_start = hn::Ge(hue, hn::Set(d, sector.start));
  const auto to_end = hn::Le(hue, hn::Set(d, sector.end));
  const auto in_hue = sector.start < sector.end ? hn::And(from_start, to_end) : hn::Or(from_start, to_end);

  const Floats radius = hn::Sqrt(hn::Add(hn::Mul(u, u), hn::Mul(v, v)));
  const Floats outside = hn::Max(hn::Sub(hn::Set(d, sector.inner), radius), hn::Sub(radius, hn::Set(d, sector.outer)));
  const auto in_ring = hn::Le(outside, zero);
  const auto in_feather =
      hn::And(hn::Lt(outside, hn::Set(d, sector.feather)), hn::Lt(radius, hn::Set(d, sector.reach)));
  fade = hn::IfThenZeroElse(in_ring, hn::Div(outside, hn::Set(d, sector.feather)));
  return hn::And(in_hue, hn::Or(in_ring, in_feather));
}

// `turn` is a copy, so that the compiler knows that stores do not change it.
template <typename T, bool kStepped>
void TurnRows(const Frame& source, const Frame& target, const ChromaTurn turn) {
  const Tag d;
  const float steps = kStepped ? turn.gain_steps : 1;
  const Floats unity = hn::Set(d, steps);
  const Floats step = hn::Set(d, 1 / steps);
  const Floats full_gain = hn::Set(d, turn.gain * steps);
  const Floats rounding = hn::Set(d, turn.rounding * steps);
  const Floats neutral = hn::Set(d, turn.neutral);
  const Floats cosine = hn::Set(d, turn.cosine);
  const Floats sine = hn::Set(d, turn.sine);
  const Floats low = hn::Set(d, turn.low);
  const Floats high = hn::Set(d, turn.high);
  const int width = source[1].width;
  for (int y = 0; y < source[1].height; ++y) {
    const T* in[] = {source[1].Row<T>(y), source[2].Row<T>(y)};
    T* out[] = {target[1].Row<T>(y), target[2].Row<T>(y)};
    const float* dither = &turn.dither[y % ChromaTurn::kPeriod * ChromaTurn::kPeriod];
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const Floats before[] = {LoadAsFloat(d, in[0] + x), LoadAsFloat(d, in[1] + x)};
      const Floats noise = hn::LoadU(d, dither + (x & (ChromaTurn::kPeriod - 1)));
      const Floats u = hn::Add(hn::Sub(before[0], neutral), noise);
      const Floats v = hn::Add(hn::Sub(before[1], neutral), noise);
      Floats gain = full_gain;
      auto chosen = hn::FirstN(d, hn::Lanes(d));
      if (turn.sector) {
        Floats fade;
        chosen = InSector(*turn.sector, u, v, fade);
        const Floats easing = hn::Mul(hn::Sub(unity, gain), fade);
        gain = hn::Add(gain, kStepped ? hn::Trunc(easing) : easing);
      }
      const Floats turned[] = {hn::Add(hn::Mul(u, cosine), hn::Mul(v, sine)),
                               hn::Sub(hn::Mul(v, cosine), hn::Mul(u, sine))};
      HWY_UNROLL(2)
      for (int i = 0; i < 2; ++i) {
        Floats after = hn::Add(hn::Mul(turned[i], gain), rounding);
        if constexpr (kStepped) after = hn::Mul(hn::Trunc(after), step);
        after = hn::IfThenElse(chosen, hn::Add(after, neutral), before[i]);
        StoreFromFloat(Within(after, low, high), d, high, out[i] + x);
      }
    }
  }
}

void TurnChroma(const Frame& source, const Frame& target, const ChromaTurn& turn) {
  VisitSampleType(source[1].sample_bytes, [&]<typename T>(T) {
    (turn.gain_steps > 0 ? TurnRows<T, true> : TurnRows<T, false>)(source, target, turn);
  });
}

template <typename T>
void MaskRows(const Frame& source, const Plane& target, const SectorMask mask) {
  const Tag d;
  const Floats neutral = hn::Set(d, mask.neutral);
  const Floats inside = hn::Set(d, mask.inside);
  const Floats outside = hn::Set(d, mask.outside);
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) {
    const T *u = source[1].Row<T>(y), *v = source[2].Row<T>(y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      Floats fade;
      const auto chosen =
          InSector(mask.sector, hn::Sub(LoadAsFloat(d, u + x), neutral), hn::Sub(LoadAsFloat(d, v + x), neutral), fade);
      StoreFromFloat(hn::IfThenElse(chosen, inside, outside), d, hn::Max(inside, outside), out + x);
    }
  }
}

void MaskSector(const Frame& source, const Plane& target, const SectorMask& mask) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) { MaskRows<T>(source, target, mask); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(TurnChroma);
HWY_EXPORT(MaskSector);

namespace {

double Radians(const Params& degrees) { return degrees.Number() * std::numbers::pi / 180; }

float RoundDiamond(const Params& degrees) {
  const double u = std::cos(Radians(degrees));
  const double v = std::sin(Radians(degrees));
  const double along = u / (std::abs(u) + std::abs(v));
  return static_cast<float>(v < 0 ? 3 + along : 1 - along);
}

ChromaSector ReadSector(const Params& s) {
  return {RoundDiamond(s["startHue"]), RoundDiamond(s["endHue"]), s["inner"].Float(),
          s["outer"].Float(),          s["feather"].Float(),      s["reach"].Float()};
}

Plane AllocateLikeChroma(const Work& work) {
  const Plane& u = work.input().at(1);
  const Plane& v = work.input().at(2);
  if (u.width != v.width || u.height != v.height || u.sample_bytes != v.sample_bytes) {
    throw std::invalid_argument("the chroma planes differ in size or type");
  }
  return Plane::Allocate(work.pool, u.width, u.height, u.sample_bytes);
}

class Chroma : public Kernel {
 public:
  explicit Chroma(const Params& p)
      : turn_{.neutral = p["neutral"].Float(),
              .cosine = static_cast<float>(std::cos(Radians(p["hue"]))),
              .sine = static_cast<float>(std::sin(Radians(p["hue"]))),
              .gain = p["gain"].Float(),
              .gain_steps = p["gainSteps"].Float(),
              .rounding = p["rounding"].Float(),
              .low = p["low"].Float(),
              .high = p["high"].Float(),
              .dither = {},
              .sector = {}} {
    if (p["dither"].present()) {
      const auto dither = p["dither"].Array<float>();
      for (size_t i = 0; i < turn_.dither.size(); ++i) turn_.dither[i] = dither.at(i);
    }
    if (p["sector"].present()) turn_.sector = ReadSector(p["sector"]);
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    for (int i : {1, 2}) frame.at(i) = AllocateLikeChroma(work);
    HWY_DYNAMIC_DISPATCH(TurnChroma)(work.input(), frame, turn_);
    return frame;
  }

 private:
  ChromaTurn turn_;
};

class ChromaMask : public Kernel {
 public:
  explicit ChromaMask(const Params& p)
      : mask_{p["neutral"].Float(), p["inside"].Float(), p["outside"].Float(), ReadSector(p["sector"])} {}

  Frame Run(const Work& work) override {
    const Plane mask = AllocateLikeChroma(work);
    HWY_DYNAMIC_DISPATCH(MaskSector)(work.input(), mask, mask_);
    return {mask};
  }

 private:
  SectorMask mask_;
};

const bool kRegistered = RegisterKernel<Chroma>("turnChroma") && RegisterKernel<ChromaMask>("maskChroma");

}  // namespace
}  // namespace framefarm
#endif
