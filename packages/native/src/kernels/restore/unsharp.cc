// Sharpens the first plane where the edges of its blurred copy are neither too weak nor too strong.

#include <algorithm>

#include "engine/kernel.h"
#include "kernels/restore/unsharp.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/unsharp.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/square-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace stencil {
namespace {

using D = hn::ScalableTag<float>;
using V = hn::Vec<D>;

HWY_INLINE V All(float value) { return hn::Set(D(), value); }

HWY_INLINE Square<V> SquareOf(const float* const (&rows)[3], ptrdiff_t x) {
  const D d;
  const float *above = rows[0] + x, *level = rows[1] + x, *below = rows[2] + x;
  return {hn::LoadU(d, above - 1), hn::LoadU(d, above), hn::LoadU(d, above + 1),
          hn::LoadU(d, level - 1), hn::LoadU(d, level), hn::LoadU(d, level + 1),
          hn::LoadU(d, below - 1), hn::LoadU(d, below), hn::LoadU(d, below + 1)};
}

// What is added at a gain of 1. The constants are for 8-bit values, so slopes are divided by `step`.
HWY_INLINE V Detail(UnsharpType type, V sample, const Square<V>& b, V per_step) {
  const V twice = b.centre + b.centre;
  const V across = twice - b.w - b.e, down = twice - b.n - b.s;
  const V dx = (b.e - b.w) * per_step, dy = (b.s - b.n) * per_step;
  const V gx = dx * dx, gy = dy * dy;
  switch (type) {
    case UnsharpType::kLinear5:
      return across + down;
    case UnsharpType::kLinear9:
      return (across + down + (twice - b.nw - b.se) + (twice - b.ne - b.sw)) * All(0.5f);
    case UnsharpType::kTeager:
      return (twice * b.centre - b.w * b.e - b.n * b.s) * per_step * All(1 / 128.0f);
    case UnsharpType::kCubic:
      return (gx * across + gy * down) * All(1 / 256.0f);
    case UnsharpType::kRational:
      return (gx * across / (gx * gx + All(65536)) + gy * down / (gy * gy + All(65536))) * All(512);
    default:
      return sample - b.centre;
  }
}

void SharpenRow(const UnsharpSettings s, const float* const (&source)[3], const float* const (&blurred)[3], float* out,
                int width) {
  const V per_step = All(1 / s.step), limit = All(s.limit), gain = All(s.gain);
  for (ptrdiff_t x = 0; x < width; x += static_cast<ptrdiff_t>(hn::Lanes(D()))) {
    const Square<V> q = SquareOf(source, x), b = SquareOf(blurred, x);
    const V edge = Distance(b.w, b.e) + Distance(b.n, b.s);
    const auto chosen = hn::And(edge >= All(s.weakest), Least(edge, All(s.peak)) <= All(s.strongest));
    const Span<V> range = q.Line(0).With(q.Line(1)).With(q.Line(2).With(q.Line(3))).With(q.centre);
    V changed = All(s.peak);
    if (s.map == 0 && s.type == UnsharpType::kXsharpen) {
      const V nearer = hn::IfThenElse(q.centre - range.low < range.high - q.centre, range.low, range.high);
      changed = hn::IfThenElse(Distance(nearer, q.centre) <= limit, q.centre + (nearer - q.centre) * gain, q.centre);
    } else if (s.map == 0) {
      changed =
          Span<V>{range.low - limit, range.high + limit}.Clip(q.centre + Detail(s.type, q.centre, b, per_step) * gain);
    }
    hn::StoreU(hn::IfThenElse(chosen, changed, s.map == 2 ? All(0) : q.centre), D(), out + x);
  }
}

// Rows as floats with their ends repeated. Each is converted once, and serves three rows of output.
class FloatRows {
 public:
  static constexpr int kMargin = Plane::kOverrun / sizeof(float);

  FloatRows(FramePool& pool, const Plane& plane)
      : plane_(plane), ring_(Plane::Allocate(pool, plane.width + 3 * kMargin, 3, sizeof(float))) {
    std::fill_n(ring_.data, 3 * ring_.stride, 0);
  }

  float* Row(int y) const { return ring_.Row<float>(std::clamp(y, 0, plane_.height - 1) % 3) + kMargin; }

  template <typename T>
  void Convert(int y) const {
    if (y >= plane_.height) return;
    const T* in = plane_.Row<T>(y);
    float* row = Row(y);
    const int width = plane_.width;
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(D())))
      hn::StoreU(LoadAsFloat(D(), in + x), D(), row + x);
    row[-1] = row[0];
    row[width] = row[width - 1];
  }

 private:
  Plane plane_;
  Plane ring_;
};

template <typename T>
void SharpenPlane(const UnsharpSettings& settings, const Work& work, const Plane& target) {
  const FloatRows source(work.pool, work.input(0)[0]), blurred(work.pool, work.input(1)[0]);
  const Plane line = Plane::Allocate(work.pool, target.width, 1, sizeof(float));
  float* sharp = line.Row<float>(0);
  const int width = target.width;
  const V rounding = All(std::is_integral_v<T> ? 0.5f : 0), peak = All(settings.peak);
  source.Convert<T>(0);
  blurred.Convert<T>(0);
  for (int y = 0; y < target.height; ++y) {
    source.Convert<T>(y + 1);
    blurred.Convert<T>(y + 1);
    SharpenRow(settings, {source.Row(y - 1), source.Row(y), source.Row(y + 1)},
               {blurred.Row(y - 1), blurred.Row(y), blurred.Row(y + 1)}, sharp, width);
    T* out = target.Row<T>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(D())))
      StoreFromFloat(hn::LoadU(D(), sharp + x) + rounding, D(), peak, out + x);
  }
}

}  // namespace
}  // namespace stencil

void UnsharpPlane(const UnsharpSettings& settings, const Work& work, const Plane& target) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) { stencil::SharpenPlane<T>(settings, work, target); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(UnsharpPlane);

namespace {

class Unsharp : public Kernel {
 public:
  explicit Unsharp(const Params& p)
      : settings_{static_cast<UnsharpType>(p["type"].Int()),
                  p["map"].Int(),
                  p["gain"].Float(),
                  p["weakest"].Float(),
                  p["strongest"].Float(),
                  p["limit"].Float(),
                  p["step"].Float(),
                  p["peak"].Float()} {}

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    const Plane& source = work.input().at(0);
    const Plane& blurred = work.input(1).at(0);
    if (blurred.width != source.width || blurred.height != source.height || blurred.sample_bytes != source.sample_bytes)
      throw std::invalid_argument("the blurred plane differs in size or type");
    frame[0] = Plane::Allocate(work.pool, source.width, source.height, source.sample_bytes);
    HWY_DYNAMIC_DISPATCH(UnsharpPlane)(settings_, work, frame[0]);
    return frame;
  }

 private:
  UnsharpSettings settings_;
};

const bool kRegistered = RegisterKernel<Unsharp>("unsharp");

}  // namespace
}  // namespace framefarm
#endif
