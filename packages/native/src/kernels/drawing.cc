// The vector loops of scopes.

#include "kernels/drawing.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/drawing.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// Returns how many samples it did: whole vectors only, as those beside the box must stay.
template <class D, typename T>
int ShadeSpan(D d, T* row, int count, float value, float opacity) {
  const int lanes = static_cast<int>(hn::Lanes(d));
  const bool whole = !std::is_same_v<T, float>;
  const float weight = (whole ? std::trunc(opacity) : opacity) / kOpaque;
  // Integer samples have 16 bits and weights 8, so these floats are exact.
  const auto kept = hn::Set(d, 1 - weight);
  const auto added = hn::Set(d, (whole ? std::trunc(value) : value) * weight);
  int x = 0;
  for (; x + lanes <= count; x += lanes) {
    StoreFromFloat(hn::Add(hn::Mul(LoadAsFloat(d, row + x), kept), added), d, hn::Set(d, 65535.f), row + x);
  }
  return x;
}

template <typename T>
void ShadeBoxOf(const Plane& plane, Box box, float value, float opacity) {
  const int count = box.right - box.left;
  for (int y = box.top; y < box.bottom; ++y) {
    T* row = plane.Row<T>(y) + box.left;
    if (opacity >= kOpaque) {
      std::fill_n(row, count, static_cast<T>(value));
    } else {
      const int done = ShadeSpan(hn::ScalableTag<float>(), row, count, value, opacity);
      ShadeSpan(hn::CappedTag<float, 1>(), row + done, count - done, value, opacity);
    }
  }
}

template <typename T>
void SortRowOf(const T* row, int width, const BinScale& to, int32_t* bins) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> di;
  const auto last = hn::Set(d, static_cast<float>(to.bins - 1));
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto moved = hn::Add(LoadAsFloat(d, row + x), hn::Set(d, to.before));
    const auto level = hn::Add(hn::Mul(moved, hn::Set(d, to.scale)), hn::Set(d, to.after));
    hn::StoreU(hn::ConvertTo(di, hn::Min(hn::IfThenElseZero(hn::Gt(level, hn::Zero(d)), level), last)), di, bins + x);
  }
}

template <typename T>
void ShadeCountsOf(const int32_t* counts, const int32_t* starts, int most, const float* shades, T* row, int width) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> di;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto index = hn::Add(hn::LoadU(di, starts + x), hn::Min(hn::LoadU(di, counts + x), hn::Set(di, most)));
    StoreFromFloat(hn::GatherIndex(d, shades, index), d, hn::Set(d, 65535.f), row + x);
  }
}

void ShadeBox(const Plane& plane, Box box, float value, float opacity) {
  VisitSampleType(plane.sample_bytes, [&]<typename T>(T) { ShadeBoxOf<T>(plane, box, value, opacity); });
}

void SortRow(const Plane& plane, int y, const BinScale& scale, int32_t* bins) {
  VisitSampleType(plane.sample_bytes, [&]<typename T>(T) { SortRowOf(plane.Row<T>(y), plane.width, scale, bins); });
}

void ShadeRow(const int32_t* counts, const int32_t* starts, int most, const float* shades, const Plane& plot, int y) {
  VisitSampleType(plot.sample_bytes,
                  [&]<typename T>(T) { ShadeCountsOf(counts, starts, most, shades, plot.Row<T>(y), plot.width); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(ShadeBox);
HWY_EXPORT(SortRow);
HWY_EXPORT(ShadeRow);

void Shade(const Plane& plane, Box box, float value, float opacity) {
  box = {std::max(box.left, 0), std::max(box.top, 0), std::min(box.right, plane.width),
         std::min(box.bottom, plane.height)};
  if (box.left < box.right) HWY_DYNAMIC_DISPATCH(ShadeBox)(plane, box, value, opacity);
}

void SortIntoBins(const Plane& plane, int y, const BinScale& scale, int32_t* bins) {
  HWY_DYNAMIC_DISPATCH(SortRow)(plane, y, scale, bins);
}

void ShadeCounts(const int32_t* counts, const int32_t* starts, int most, const float* shades, const Plane& plot,
                 int y) {
  HWY_DYNAMIC_DISPATCH(ShadeRow)(counts, starts, most, shades, plot, y);
}

}  // namespace framefarm
#endif
