// EEDI3: interpolates the missing field along the cheapest directions, and falls back where rows disagree.

#include "kernels/restore/eedi3.h"

#include <cstring>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/eedi3.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<float> kFloats;
constexpr hn::ScalableTag<int32_t> kInts;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(kInts));
using Floats = hn::Vec<decltype(kFloats)>;
using Ints = hn::Vec<decltype(kInts)>;

// Floats hold every integer sample and sum exactly, so only the rounding depends on the format.
struct Arithmetic {
  HWY_INLINE Floats Divided(Floats sum, float divisor, float rounding) const {
    const Floats reciprocal = hn::Set(kFloats, 1 / divisor);
    return peak ? hn::Floor((sum + hn::Set(kFloats, rounding)) * reciprocal) : sum * reciprocal;
  }

  // Of two sums of four samples.
  HWY_INLINE Floats Cubic(Floats inner, Floats outer) const {
    const Floats value = Divided(hn::Set(kFloats, 9) * inner - outer, 32, 16);
    return peak ? hn::Clamp(value, hn::Zero(kFloats), hn::Set(kFloats, static_cast<float>(peak))) : value;
  }

  // Twice the sample that lies `halves` half samples from `row`'s first ones.
  HWY_INLINE Floats Twice(const float* row, Ints halves) const {
    const Ints lanes = hn::Iota(kInts, 0);
    const Floats left = hn::GatherIndex(kFloats, row, lanes + hn::ShiftRight<1>(halves));
    if (!half_steps) return left + left;
    return left + hn::GatherIndex(kFloats, row, lanes + hn::ShiftRight<1>(halves + hn::Set(kInts, 1)));
  }

  int peak;
  bool half_steps;
};

// Unlike Max, the same on every target if one is NaN.
HWY_INLINE Floats Larger(Floats a, Floats b) { return hn::IfThenElse(a > b, a, b); }
HWY_INLINE Floats Smaller(Floats a, Floats b) { return hn::IfThenElse(a < b, a, b); }

void ReadRow(const Plane& plane, int y, float* out) {
  VisitSampleType(plane.sample_bytes, [&]<typename T>(T) {
    const T* in = plane.Row<T>(y);
    for (int x = 0, width = plane.width; x < width; x += kLanes)
      hn::StoreU(LoadAsFloat(kFloats, in + x), kFloats, out + x);
  });
}

void InterpolateRow(const Plane& frame, int y, const int32_t* slants, bool cubic, Arithmetic math) {
  const auto row = [&](int dy) { return frame.Row<float>(Reflected(y + dy, frame.height)); };
  const float *top = row(-3), *above = row(-1), *below = row(1), *bottom = row(3);
  float* out = row(0);
  for (int x = 0, width = frame.width; x < width; x += kLanes) {
    const Ints slant = hn::LoadU(kInts, slants + x), column = hn::Iota(kInts, x);
    const Floats inner = math.Twice(above + x, slant) + math.Twice(below + x, hn::Neg(slant));
    Floats value = math.Divided(inner, 4, 2);
    if (cubic) {
      const Ints triple = slant + slant + slant;
      const Ints room = hn::Min(column, hn::Set(kInts, width - 1) - column);
      const auto outside = hn::Abs(triple) > room + room;
      const Ints far = hn::IfThenZeroElse(outside, triple);
      const Floats outer = math.Twice(top + x, far) + math.Twice(bottom + x, hn::Neg(far));
      value = hn::IfThenElse(hn::RebindMask(kFloats, outside), value, math.Cubic(inner, outer));
    }
    hn::StoreU(value, kFloats, out + x);
  }
}

void InterpolateVertically(const Plane& frame, int y, Arithmetic math, float* out) {
  const auto row = [&](int dy) { return frame.Row<float>(Reflected(y + dy, frame.height)); };
  const float *top = row(-3), *above = row(-1), *below = row(1), *bottom = row(3);
  for (int x = 0, width = frame.width; x < width; x += kLanes) {
    const Floats inner = hn::LoadU(kFloats, above + x) + hn::LoadU(kFloats, below + x);
    const Floats outer = hn::LoadU(kFloats, top + x) + hn::LoadU(kFloats, bottom + x);
    hn::StoreU(math.Cubic(inner + inner, outer + outer), kFloats, out + x);
  }
}

// From 0 to 1: how badly each sample's direction would have predicted the kept rows above and below it.
void FindDoubt(const Plane& frame, int y, const Plane& directions, int mode, const float* thresholds, Arithmetic math,
               float* doubts) {
  const auto combined = [&](Floats a, Floats b) {
    return mode == 1 ? Smaller(a, b) : mode == 2 ? math.Divided(a + b, 2, 1) : Larger(a, b);
  };
  const Ints zero = hn::Zero(kInts);
  const Floats one = hn::Set(kFloats, 1), steep = hn::Set(kFloats, thresholds[2]);
  for (int x = 0, width = frame.width; x < width; x += kLanes) {
    const auto slant_at = [&](int dy) { return hn::LoadU(kInts, directions.Row<int32_t>(y / 2 + dy) + x); };
    const Ints slant = slant_at(0), upper = slant_at(-1), lower = slant_at(1);
    const auto alone =
        hn::Or(hn::Or(slant == zero, hn::Or(upper, lower) == zero), hn::Max(slant * upper, slant * lower) < zero);
    Floats doubt = one;
    if (!hn::AllTrue(kInts, alone)) {
      const float* centre = frame.Row<float>(y) + x;
      const Floats value = hn::LoadU(kFloats, centre);
      Floats misses[2], swings[2], swing = hn::Zero(kFloats);
      const Floats ends[2] = {math.Twice(centre, slant), math.Twice(centre, hn::Neg(slant))};
      for (int side = 0; side < 2; ++side) {
        const int dy = 2 * side - 1;
        const Ints along = side ? hn::Neg(slant) : slant;
        const float* kept = frame.Row<float>(y + dy) + x;
        const Floats near = math.Twice(kept, along), far = math.Twice(frame.Row<float>(y + 2 * dy) + x, along);
        misses[side] = hn::Abs(math.Divided(far + ends[1 - side], 4, 2) - hn::LoadU(kFloats, kept));
        swings[side] = math.Divided(hn::Abs(far - near) + hn::Abs(ends[side] - near), 2, 0);
        swing = swing + hn::Abs(value - hn::LoadU(kFloats, kept));
      }
      const Floats miss = combined(misses[0], misses[1]) / hn::Set(kFloats, thresholds[0]);
      const Floats uneven =
          combined(hn::Abs(swings[0] - swing), hn::Abs(swings[1] - swing)) / hn::Set(kFloats, thresholds[1]);
      const Floats upright = (steep - hn::ConvertTo(kFloats, hn::ShiftRight<1>(hn::Abs(slant)))) / steep;
      doubt = hn::IfThenElse(hn::RebindMask(kFloats, alone), one, Smaller(Larger(Larger(miss, uneven), upright), one));
    }
    hn::StoreU(doubt, kFloats, doubts + x);
  }
}

// Later rows depend on how this truncates, so it has the original's mix of precisions.
void FallBack(const float* doubts, const float* fallback, int width, bool integer, float* row) {
  const hn::ScalableTag<double> wide;
  const hn::Rebind<float, decltype(wide)> narrow;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(wide))) {
    const auto doubt = hn::LoadU(narrow, doubts + x);
    const auto kept = (hn::Set(wide, 1) - hn::PromoteTo(wide, doubt)) * hn::PromoteTo(wide, hn::LoadU(narrow, row + x));
    const auto mix = kept + hn::PromoteTo(wide, doubt * hn::LoadU(narrow, fallback + x));
    hn::StoreU(hn::DemoteTo(narrow, integer ? hn::Floor(mix) : mix), narrow, row + x);
  }
}

}  // namespace

// Fills the rows first, first + 2… of `target`, whose others are `field`.
void FillField(const Plane& field, int first, const Plane* mask, const Plane* fallback, const PathCosts& costs,
               int check, const float* thresholds, FramePool& pool, const Plane& target) {
  const Arithmetic math{costs.peak, costs.half_steps};
  const Plane frame = Plane::Allocate(pool, target.width, target.height, 4);
  for (int i = 0; i < field.height; ++i) ReadRow(field, i, frame.Row<float>(2 * i + 1 - first));
  const Plane directions = CheapestDirections(frame, first, mask, costs, pool);
  const Plane scratch = Plane::Allocate(pool, target.width, 2, 4);
  float *doubts = scratch.Row<float>(0), *plain = scratch.Row<float>(1);
  InterpolateRow(frame, first, directions.Row<int32_t>(0), costs.cubic, math);
  for (int y = first; y < frame.height; y += 2) {
    if (y + 2 < frame.height) InterpolateRow(frame, y + 2, directions.Row<int32_t>(y / 2 + 1), costs.cubic, math);
    float* row = frame.Row<float>(y);
    if (check > 0 && y >= 2 && y + 2 < frame.height) {
      FindDoubt(frame, y, directions, check, thresholds, math, doubts);
      fallback ? ReadRow(*fallback, y, plain) : InterpolateVertically(frame, y, math, plain);
      FallBack(doubts, plain, frame.width, costs.peak != 0, row);
    }
    VisitSampleType(target.sample_bytes, [&]<typename T>(T) {
      const Floats peak = hn::Set(kFloats, static_cast<float>(costs.peak));
      T* out = target.Row<T>(y);
      for (int x = 0, width = target.width; x < width; x += kLanes)
        StoreFromFloat(hn::LoadU(kFloats, row + x), kFloats, peak, out + x);
    });
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(FillField);

namespace {

class Eedi3 : public Kernel {
 public:
  explicit Eedi3(const Params& params)
      : costs_{params["alpha"].Float(), params["beta"].Float(),        params["gamma"].Float(),
               params["radius"].Int(),  params["reach"].Int(),         params["halfSteps"].Bool(),
               params["cubic"].Bool(),  params["threeWindows"].Bool(), params["peak"].Int()},
        doubles_(params["doubles"].Bool()),
        masked_(params["masked"].Bool()),
        check_(params["check"].Int()) {
    for (const Params& plane : params["planes"].Items()) planes_.push_back(plane.Bool());
    for (size_t i = 0; i < 3; ++i) thresholds_[i] = params["thresholds"].Items().at(i).Float();
  }

  Frame Run(const Work& work) override {
    const int first = work.argument != 0;
    const size_t fallback_input = masked_ ? 2 : 1;
    Frame frame = work.input();
    for (size_t p = 0; p < frame.size(); ++p) {
      if (!planes_.at(p) && !doubles_) continue;
      const Plane field = FieldOf(frame[p], 1 - first);
      const Plane& target = frame[p] = Plane::Allocate(work.pool, field.width, 2 * field.height, field.sample_bytes);
      for (int y = 0; y < target.height; ++y) {
        if (y % 2 != first || !planes_[p]) std::memcpy(target.Row(y), field.Row(y / 2), field.RowBytes(0).size());
      }
      if (!planes_[p]) continue;
      const Plane mask = masked_ ? FieldOf(work.input(1).at(p), first) : Plane{};
      const Plane* fallback = work.inputs.size() > fallback_input ? &work.input(fallback_input).at(p) : nullptr;
      HWY_DYNAMIC_DISPATCH(FillField)
      (field, first, masked_ ? &mask : nullptr, fallback, costs_, check_, thresholds_, work.pool, target);
    }
    return frame;
  }

 private:
  Plane FieldOf(const Plane& plane, int top) const {
    if (doubles_) return plane;
    return {plane.Row(top), 2 * plane.stride, plane.width, plane.height / 2, plane.sample_bytes, plane.owner};
  }

  PathCosts costs_;
  bool doubles_;
  bool masked_;
  int check_;
  float thresholds_[3];
  std::vector<bool> planes_;
};

const bool kRegistered = RegisterKernel<Eedi3>("eedi3");

}  // namespace
}  // namespace framefarm
#endif
