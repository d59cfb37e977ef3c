// The maximum or minimum over any shape. Columns of the shape that have the same rows share one vertical pass, so a
// rectangle costs its width plus its height.

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "kernels/restore/mask_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/morphology.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/mask_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace masks;

// For each set of rows, the columns that have it.
using Shape = std::map<std::set<int>, std::vector<int>>;

Shape ShapeWithin(const std::vector<int32_t>& offsets, const Plane& plane) {
  std::map<int, std::set<int>> columns;
  for (size_t i = 0; i + 1 < offsets.size(); i += 2) {
    if (std::abs(offsets[i]) < plane.width && std::abs(offsets[i + 1]) < plane.height)
      columns[offsets[i]].insert(offsets[i + 1]);
  }
  Shape shape;
  for (const auto& [dx, rows] : columns) shape[rows].push_back(dx);
  return shape;
}

template <bool kMaximum, typename T>
void Reduce(const std::vector<const T*>& rows, int width, T* out) {
  const hn::ScalableTag<T> d;
  const size_t last = rows.size() - 1;
  for (size_t i = 0; i == 0 || i < last; i += 2) {
    const T* first = i == 0 ? rows[0] : out;
    const T* second = rows[std::min(i + 1, last)];
    const T* third = rows[std::min(i + 2, last)];
    for (int x = 0; x < width; x += kStep<decltype(d)>) {
      const auto a = hn::LoadU(d, first + x), b = hn::LoadU(d, second + x), c = hn::LoadU(d, third + x);
      hn::StoreU(kMaximum ? Higher(Higher(a, b), c) : Lower(Lower(a, b), c), d, out + x);
    }
  }
}

template <bool kMaximum, typename T>
void Limit(const T* own, T limit, int width, T* out) {
  const hn::ScalableTag<T> d;
  for (int x = 0; x < width; x += kStep<decltype(d)>) {
    const auto v = hn::LoadU(d, out + x), centre = hn::LoadU(d, own + x), most = hn::Set(d, limit);
    hn::StoreU(kMaximum ? Lower(v, Plus(centre, most)) : Higher(v, Minus(centre, most)), d, out + x);
  }
}

template <bool kMaximum, typename T>
void Morph(const Shape& shape, const Plane& source, const Plane& target, float limit, float peak, FramePool& pool) {
  constexpr T kIgnored = kMaximum ? std::numeric_limits<T>::lowest() : std::numeric_limits<T>::max();
  constexpr int kPerLine = Plane::kOverrun / sizeof(T);
  const int width = source.width;
  int reach = 0;
  for (const auto& [rows, columns] : shape) reach = std::max({reach, -columns.front(), columns.back()});
  const int margin = (reach / kPerLine + 1) * kPerLine;
  const Plane passes =
      Plane::Allocate(pool, width + 2 * margin + kPerLine, static_cast<int>(shape.size()) + 1, sizeof(T));
  for (int i = 0; i < passes.height; ++i) std::fill_n(passes.Row<T>(i), passes.width, kIgnored);
  std::vector<const T*> down, across;
  for (int y = 0; y < source.height; ++y) {
    across.clear();
    // Columns before `first_end` see an offset to their right, and those from `last_start` on one to their left.
    int first_end = 0, last_start = width, index = 0;
    for (const auto& [rows, columns] : shape) {
      down.clear();
      for (const int dy : rows) {
        if (y + dy >= 0 && y + dy < source.height) down.push_back(source.Row<T>(y + dy));
      }
      if (down.empty()) continue;
      T* pass = passes.Row<T>(index++) + margin;
      Reduce<kMaximum>(down, width, pass);
      std::fill_n(pass + width, reach, kIgnored);
      for (const int dx : columns) {
        across.push_back(pass + dx);
        if (dx >= 0)
          first_end = std::max(first_end, width - dx);
        else
          last_start = std::min(last_start, -dx);
      }
    }
    const T* own = source.Row<T>(y);
    T* out = target.Row<T>(y);
    if (!across.empty()) Reduce<kMaximum>(across, width, out);
    // Where the whole shape lies outside the plane, the sample stays.
    if (first_end < last_start) std::copy(own + first_end, own + last_start, out + first_end);
    if (limit < peak || std::is_same_v<T, float>) Limit<kMaximum>(own, static_cast<T>(limit), width, out);
  }
}

void MorphPlane(const Params& params, const Plane& source, const Plane& target, float limit, FramePool& pool) {
  const Shape shape = ShapeWithin(params["offsets"].Array<int32_t>(), source);
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) {
    (params["maximum"].Bool() ? Morph<true, T> : Morph<false, T>)(shape, source, target, limit, params["peak"].Float(),
                                                                  pool);
  });
}

}  // namespace
}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MorphPlane);

namespace {

class Morphology : public MaskKernel {
 public:
  using MaskKernel::MaskKernel;

 private:
  void Write(const Work& work, size_t plane, const Plane& target) const override {
    HWY_DYNAMIC_DISPATCH(MorphPlane)
    (params(), work.input()[plane], target, settings(plane)["limit"].Float(), work.pool);
  }
};

const bool kRegistered = RegisterKernel<Morphology>("morphology");

}  // namespace
}  // namespace framefarm
#endif
