// Noise that is a hash of seed, frame number and position, and so the same in any order and on any CPU.

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/grey_noise.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class D>
HWY_INLINE hn::Vec<D> Scrambled(D d, hn::Vec<D> v) {
  v = hn::Mul(hn::Xor(v, hn::ShiftRight<16>(v)), hn::Set(d, 0x7feb352du));
  v = hn::Mul(hn::Xor(v, hn::ShiftRight<15>(v)), hn::Set(d, 0x846ca68bu));
  return hn::Xor(v, hn::ShiftRight<16>(v));
}

// `levels` are the least strength, the number of strengths, and the same for shades.
void AddGreyNoise(const Frame& source, const Frame& target, const Plane& random, uint32_t seed, uint32_t frame,
                  const uint16_t* levels) {
  const hn::ScalableTag<uint32_t> d32;
  const hn::ScalableTag<uint16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  const int width = source[0].width;
  const auto key = Scrambled(d32, hn::Add(Scrambled(d32, hn::Set(d32, seed + 1)), hn::Set(d32, frame)));
  const auto least_strength = hn::Set(d, levels[0]), strengths = hn::Set(d, levels[1]);
  const auto least_shade = hn::Set(d, levels[2]), shades = hn::Set(d, levels[3]);
  uint32_t* words = random.Row<uint32_t>(0);
  const uint16_t* halves = random.Row<uint16_t>(0);

  for (int y = 0; y < source[0].height; ++y) {
    // Unlike a sum with the key, this makes no row a shifted copy of another.
    const auto row_key = Scrambled(d32, hn::Add(key, hn::Set(d32, static_cast<uint32_t>(y))));
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d32))) {
      const auto column = hn::Mul(hn::Iota(d32, static_cast<uint32_t>(x)), hn::Set(d32, 0x9e3779b1u));
      hn::StoreU(Scrambled(d32, hn::Xor(column, row_key)), d32, words + x);
    }
    const uint8_t* in[] = {source[0].Row(y), source[1].Row(y), source[2].Row(y)};
    uint8_t* out[] = {target[0].Row(y), target[1].Row(y), target[2].Row(y)};
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const auto strength = hn::Add(least_strength, hn::MulHigh(hn::LoadU(d, halves + x), strengths));
      const auto shade = hn::Add(least_shade, hn::MulHigh(hn::LoadU(d, halves + width + x), shades));
      const auto added = hn::Add(hn::Mul(shade, strength), hn::Set(d, 1));
      const auto kept = hn::Sub(hn::Set(d, 255), strength);
      for (int i = 0; i < 3; ++i) {
        // (sum + 1) × 257 >> 16 is sum / 255, rounded down.
        const auto sum = hn::Add(hn::Mul(hn::PromoteTo(d, hn::LoadU(d8, in[i] + x)), kept), added);
        const auto mixed = hn::BitCast(hn::RebindToSigned<decltype(d)>(), hn::MulHigh(sum, hn::Set(d, 257)));
        hn::StoreU(hn::DemoteTo(d8, mixed), d8, out[i] + x);
      }
    }
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "kernels/restore/rgb_bytes.h"

namespace framefarm {

HWY_EXPORT(AddGreyNoise);

namespace {

class GreyNoise : public Kernel {
 public:
  explicit GreyNoise(const Params& params) : seed_(static_cast<uint32_t>(params["seed"].Long())) {
    for (const char* name : {"strength", "shade"}) {
      const int least = params[name]["min"].Int();
      levels_.push_back(static_cast<uint16_t>(least));
      levels_.push_back(static_cast<uint16_t>(params[name]["max"].Int() - least + 1));
    }
  }

  Frame Run(const Work& work) override {
    const Frame& source = RgbBytes(work.input());
    Frame target = source;
    for (int i = 0; i < 3; ++i) target[i] = Plane::Allocate(work.pool, source[0].width, source[0].height, 1);
    const Plane random = Plane::Allocate(work.pool, source[0].width, 1, sizeof(uint32_t));
    const auto frame = static_cast<uint32_t>(work.argument);
    HWY_DYNAMIC_DISPATCH(AddGreyNoise)(source, target, random, seed_, frame, levels_.data());
    return target;
  }

 private:
  uint32_t seed_;
  std::vector<uint16_t> levels_;
};

const bool kRegistered = RegisterKernel<GreyNoise>("greyNoise");

}  // namespace
}  // namespace framefarm
#endif
