// The mean of the pixels in a square that are close to its centre in Y, U and V alike.

#include <algorithm>
#include <cstring>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/soften_in_space.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// Softens `count` pixels of row y of 4:4:4 planes, from `left` on, into the three rows of `means`.
void SoftenRow(const Frame& source, int left, int y, int count, int radius, float luma, float chroma,
               const Plane& means) {
  const hn::ScalableTag<float> d;
  for (int x = 0; x < count; x += static_cast<int>(hn::Lanes(d))) {
    hn::Vec<decltype(d)> centre[3], sums[3], other[3];
    auto found = hn::Zero(d);
    for (int p = 0; p < 3; ++p) {
      centre[p] = LoadAsFloat(d, source[p].Row(y) + left + x);
      sums[p] = hn::Zero(d);
    }
    for (int dy = -radius; dy <= radius; ++dy) {
      const int row = std::clamp(y + dy, 0, source[0].height - 1);
      for (int column = left + x - radius; column <= left + x + radius; ++column) {
        for (int p = 0; p < 3; ++p) other[p] = LoadAsFloat(d, source[p].Row(row) + column);
        const auto tint = hn::Max(hn::Abs(other[1] - centre[1]), hn::Abs(other[2] - centre[2]));
        const auto close = hn::And(hn::Abs(other[0] - centre[0]) <= hn::Set(d, luma), tint <= hn::Set(d, chroma));
        found = found + hn::IfThenElseZero(close, hn::Set(d, 1));
        for (int p = 0; p < 3; ++p) sums[p] = sums[p] + hn::IfThenElseZero(close, other[p]);
      }
    }
    for (int p = 0; p < 3; ++p)
      StoreFromFloat(sums[p] / found + hn::Set(d, 0.5f), d, hn::Set(d, 255), means.Row(p) + x);
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(SoftenRow);

namespace {

Plane Widened(const Plane& chroma, FramePool& pool) {
  Plane wide = Plane::Allocate(pool, 2 * chroma.width, chroma.height, 1);
  for (int y = 0; y < wide.height; ++y) {
    const auto in = chroma.RowBytes(y);
    uint8_t* out = wide.Row(y);
    for (size_t x = 0; x < in.size(); ++x) out[2 * x] = out[2 * x + 1] = in[x];
  }
  return wide;
}

class SoftenInSpace : public Kernel {
 public:
  explicit SoftenInSpace(const Params& params)
      : radius_(params["radius"].Int()),
        luma_(params["lumaThreshold"].Float()),
        chroma_(params["chromaThreshold"].Float()) {}

  Frame Run(const Work& work) override {
    const Frame& input = work.input();
    // As in AviSynth+, the pairs of pixels whose squares cross the left or right edge stay as they are.
    const int margin = (radius_ + 1) & ~1;
    const int count = input.at(0).width - 2 * margin;
    if (count <= 0) return input;
    const Frame full{input[0], Widened(input.at(1), work.pool), Widened(input.at(2), work.pool)};
    const Plane means = Plane::Allocate(work.pool, count, 3, 1);
    Frame frame;
    for (const Plane& plane : input) frame.push_back(Plane::Allocate(work.pool, plane.width, plane.height, 1));
    for (int y = 0; y < input[0].height; ++y) {
      HWY_DYNAMIC_DISPATCH(SoftenRow)(full, margin, y, count, radius_, luma_, chroma_, means);
      for (int p = 0; p < 3; ++p) {
        const int step = p == 0 ? 1 : 2;
        std::memcpy(frame[p].Row(y), input[p].Row(y), input[p].width);
        const uint8_t* in = means.Row(p);
        uint8_t* out = frame[p].Row(y) + margin / step;
        for (int x = 0; x < count / step; ++x) out[x] = in[x * step];
      }
    }
    return frame;
  }

 private:
  int radius_;
  float luma_;
  float chroma_;
};

const bool kRegistered = RegisterKernel<SoftenInSpace>("softenInSpace");

}  // namespace
}  // namespace framefarm
#endif
