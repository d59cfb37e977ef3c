// Interleaves the rows or columns of frames, and takes columns apart again. Rows come apart as views.

#include <algorithm>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/interleave_lines.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// Sample x of `out` comes from `offsets[x]` bytes into `in`. The offsets go on to the end of the last vector.
template <typename T>
void GatherRow(const T* in, const int32_t* offsets, T* out, int width) {
  const hn::ScalableTag<int32_t> d;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto words = hn::GatherOffset(d, reinterpret_cast<const int32_t*>(in), hn::LoadU(d, offsets + x));
    if constexpr (sizeof(T) == 4) {
      hn::StoreU(words, d, reinterpret_cast<int32_t*>(out + x));
    } else {
      const hn::Rebind<T, decltype(d)> narrow;
      hn::StoreU(hn::DemoteTo(narrow, hn::And(words, hn::Set(d, hwy::LimitsMax<T>()))), narrow, out + x);
    }
  }
}

template <typename T>
void PickColumnsOf(const Plane& source, int interval, int first, const Plane& target) {
  const hn::ScalableTag<T> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const int width = target.width;
  std::vector<int32_t> offsets(width + Plane::kOverrun);
  for (int x = 0; x < width; ++x) offsets[x] = (x * interval + first) * sizeof(T);
  for (int y = 0; y < target.height; ++y) {
    const T* in = source.Row<T>(y);
    T* out = target.Row<T>(y);
    int x = 0;
    for (; interval == 2 && x + lanes <= width; x += lanes) {
      hn::Vec<decltype(d)> even, odd;
      hn::LoadInterleaved2(d, in + 2 * x, even, odd);
      hn::StoreU(first ? odd : even, d, out + x);
    }
    GatherRow(in, &offsets[x], out + x, width - x);
  }
}

template <typename T>
void InterleaveColumnsOf(std::span<const Plane> sources, const Plane& target) {
  const hn::ScalableTag<T> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const int period = static_cast<int>(sources.size());
  const int width = sources[0].width;
  const int paired = period == 2 ? width / lanes * lanes : 0;
  // The rest of each row is laid end to end, so that one gather reaches all of them.
  const int rest = width - paired;
  std::vector<T> rows(rest * period + sizeof(int32_t));
  std::vector<int32_t> offsets(rest * period + Plane::kOverrun);
  for (int x = 0; x < rest * period; ++x) offsets[x] = (x % period * rest + x / period) * sizeof(T);
  for (int y = 0; y < target.height; ++y) {
    T* out = target.Row<T>(y);
    for (int x = 0; x < paired; x += lanes) {
      const auto even = hn::LoadU(d, sources[0].Row<T>(y) + x);
      hn::StoreInterleaved2(even, hn::LoadU(d, sources[1].Row<T>(y) + x), d, out + 2 * x);
    }
    for (int turn = 0; turn < period; ++turn) std::copy_n(sources[turn].Row<T>(y) + paired, rest, &rows[turn * rest]);
    GatherRow(rows.data(), offsets.data(), out + 2 * paired, rest * period);
  }
}

// Floats move as integers of their size.
void PickPlaneColumns(const Plane& source, int interval, int first, const Plane& target) {
  VisitSampleType(source.sample_bytes,
                  [&]<typename T>(T) { PickColumnsOf<hwy::MakeUnsigned<T>>(source, interval, first, target); });
}

void InterleavePlaneColumns(std::span<const Plane> sources, const Plane& target) {
  VisitSampleType(target.sample_bytes,
                  [&]<typename T>(T) { InterleaveColumnsOf<hwy::MakeUnsigned<T>>(sources, target); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(PickPlaneColumns);
HWY_EXPORT(InterleavePlaneColumns);

namespace {

class PickColumns : public Kernel {
 public:
  explicit PickColumns(const Params& params) : interval_(params["interval"].Int()) {}

  Frame Run(const Work& work) override {
    if (work.argument < 0 || work.argument >= interval_) throw std::invalid_argument("no such column in the interval");
    Frame frame;
    for (const Plane& source : work.input()) {
      frame.push_back(Plane::Allocate(work.pool, source.width / interval_, source.height, source.sample_bytes));
      HWY_DYNAMIC_DISPATCH(PickPlaneColumns)(source, interval_, static_cast<int>(work.argument), frame.back());
    }
    return frame;
  }

 private:
  const int interval_;
};

class InterleaveLines : public Kernel {
 public:
  explicit InterleaveLines(const Params& params) : columns_(params["columns"].Bool()) {}

  Frame Run(const Work& work) override {
    const int period = static_cast<int>(work.inputs.size());
    Frame frame;
    for (const Plane& first : work.input()) {
      std::vector<Plane> sources;
      for (const Frame* input : work.inputs) {
        const Plane& plane = sources.emplace_back(input->at(frame.size()));
        if (plane.width != first.width || plane.height != first.height || plane.sample_bytes != first.sample_bytes) {
          throw std::invalid_argument("the planes to interleave differ in size");
        }
      }
      const Plane target = Plane::Allocate(work.pool, first.width * (columns_ ? period : 1),
                                           first.height * (columns_ ? 1 : period), first.sample_bytes);
      if (columns_) {
        HWY_DYNAMIC_DISPATCH(InterleavePlaneColumns)(sources, target);
      } else {
        for (int y = 0; y < target.height; ++y) {
          std::ranges::copy(sources[y % period].RowBytes(y / period), target.Row(y));
        }
      }
      frame.push_back(target);
    }
    return frame;
  }

 private:
  const bool columns_;
};

const bool kRegistered =
    RegisterKernel<PickColumns>("pickColumns") && RegisterKernel<InterleaveLines>("interleaveLines");

}  // namespace
}  // namespace framefarm
#endif
