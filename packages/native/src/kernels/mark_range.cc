// Paints the pixels whose luma or chroma lies outside a range.

#include "kernels/mark_range.h"

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/mark_range.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
void MarkRows(const Frame& source, const Frame& target, const RangeMarks& rules) {
  // Two vectors of luma must stay within the overrun.
  const hn::CappedTag<T, Plane::kOverrun / 2 / sizeof(T)> d;
  using V = hn::Vec<decltype(d)>;
  const bool wide = source[0].width > source[1].width;
  const int rows = source[0].height / source[1].height;
  const V low = hn::Set(d, static_cast<T>(rules.low)), high = hn::Set(d, static_cast<T>(rules.high));
  const V dark = hn::Set(d, static_cast<T>(rules.below)), light = hn::Set(d, static_cast<T>(rules.above));
  const V zero = hn::Zero(d), one = hn::Set(d, 1), two = hn::Set(d, 2), four = hn::Set(d, 4), eight = hn::Set(d, 8);
  for (int y = 0; y < source[1].height; ++y) {
    for (int x = 0; x < source[1].width; x += static_cast<int>(hn::Lanes(d))) {
      // The luma of each site, row after row. With less subsampling, some are repeats.
      V luma[4];
      for (int r = 0; r < 2; ++r) {
        const T* in = source[0].Row<T>(y * rows + r * (rows - 1));
        if (wide) {
          hn::LoadInterleaved2(d, in + 2 * x, luma[2 * r], luma[2 * r + 1]);
        } else {
          luma[2 * r] = luma[2 * r + 1] = hn::LoadU(d, in + x);
        }
      }
      V u = hn::LoadU(d, source[1].Row<T>(y) + x);
      V v = hn::LoadU(d, source[2].Row<T>(y) + x);
      V first = zero, second = zero;
      if (rules.luma) {
        for (V& sample : luma) {
          const auto below = hn::Lt(sample, low);
          const auto above = hn::AndNot(below, hn::Gt(sample, high));
          first = hn::IfThenElse(below, one, first);
          second = hn::IfThenElse(above, two, second);
          sample = hn::IfThenElse(below, dark, hn::IfThenElse(above, light, sample));
        }
      } else {
        first = hn::IfThenElse(hn::Lt(u, low), one, hn::IfThenElseZero(hn::Gt(u, high), two));
        second = hn::IfThenElse(hn::Lt(v, low), four, hn::IfThenElseZero(hn::Gt(v, high), eight));
      }
      const V code = hn::Add(first, second);
      for (const RangeMarks::Mark& mark : rules.marks) {
        const auto chosen = hn::Eq(code, hn::Set(d, static_cast<T>(mark.code)));
        u = hn::IfThenElse(chosen, hn::Set(d, static_cast<T>(mark.u)), u);
        v = hn::IfThenElse(chosen, hn::Set(d, static_cast<T>(mark.v)), v);
        if (!mark.y) continue;
        for (V& sample : luma) sample = hn::IfThenElse(chosen, hn::Set(d, static_cast<T>(*mark.y)), sample);
      }
      hn::StoreU(u, d, target[1].Row<T>(y) + x);
      hn::StoreU(v, d, target[2].Row<T>(y) + x);
      for (int r = 0; r < rows; ++r) {
        T* out = target[0].Row<T>(y * rows + r);
        if (wide) {
          hn::StoreInterleaved2(luma[2 * r], luma[2 * r + 1], d, out + 2 * x);
        } else {
          hn::StoreU(luma[2 * r], d, out + x);
        }
      }
    }
  }
}

void MarkFrame(const Frame& source, const Frame& target, const RangeMarks& rules) {
  VisitSampleType(source[0].sample_bytes, [&]<typename T>(T) { MarkRows<T>(source, target, rules); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MarkFrame);

namespace {

class MarkRange : public Kernel {
 public:
  explicit MarkRange(const Params& params) {
    rules_.low = params["low"].Float();
    rules_.high = params["high"].Float();
    if (const Params& luma = params["luma"]; luma.present()) {
      rules_.luma = true;
      rules_.below = luma["below"].Float();
      rules_.above = luma["above"].Float();
    }
    for (const Params& p : params["marks"].Items()) {
      const auto y = p["y"].present() ? std::optional(p["y"].Float()) : std::nullopt;
      rules_.marks.push_back({p["code"].Float(), y, p["u"].Float(), p["v"].Float()});
    }
  }

  Frame Run(const Work& work) override {
    const Frame& input = work.input();
    const Plane &y = input.at(0), &u = input.at(1), &v = input.at(2);
    const auto covers = [](int luma, int chroma) { return luma == chroma || luma == 2 * chroma; };
    if (!covers(y.width, u.width) || !covers(y.height, u.height) || u.width != v.width || u.height != v.height) {
      throw std::invalid_argument("the frame to mark must be 4:4:4, 4:2:2 or 4:2:0");
    }
    Frame frame = input;
    for (int i : {0, 1, 2}) frame[i] = Plane::Allocate(work.pool, input[i].width, input[i].height, y.sample_bytes);
    HWY_DYNAMIC_DISPATCH(MarkFrame)(input, frame, rules_);
    return frame;
  }

 private:
  RangeMarks rules_;
};

const bool kRegistered = RegisterKernel<MarkRange>("markRange");

}  // namespace
}  // namespace framefarm
#endif
