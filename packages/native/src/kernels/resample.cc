// Separable resampling with any weights: all resizers. Both passes run over a few rows at a time, so the picture
// between them never leaves the cache.

#define HWY_WANT_AVX3_DL

#include "kernels/resample.h"

#include <array>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/resample.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/resample_passes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
class PlaneResampler {
 public:
  PlaneResampler(const ResamplePlan& plan, const Plane& source, const Plane& target, FramePool& pool)
      : plan_(plan), source_(source), target_(target), pool_(pool), window_(plan.vertical ? plan.vertical->taps : 0) {
    if (plan.horizontal) columns_ = pool.Allocate((source.width + size_t{128}) * kStripRows * sizeof(int32_t));
  }

  void Run() {
    if (!plan_.horizontal) {
      for (int y = 0; y < target_.height; ++y) Vertical(y, source_, source_.height, target_.Row<T>(y));
    } else if (!plan_.vertical) {
      for (int y = 0; y < target_.height; y += kStripRows) Horizontal(source_, y, target_, y, target_.height - y);
    } else if (plan_.vertical_first) {
      VerticalThenHorizontal();
    } else {
      HorizontalThenVertical();
    }
  }

 private:
  void VerticalThenHorizontal() {
    const Plane strip = Plane::Allocate(pool_, source_.width, kStripRows, sizeof(T));
    for (int y = 0; y < target_.height; y += kStripRows) {
      const int rows = std::min(kStripRows, target_.height - y);
      for (int i = 0; i < rows; ++i) Vertical(y + i, source_, source_.height, strip.Row<T>(i));
      Horizontal(strip, 0, target_, y, rows);
    }
  }

  void HorizontalThenVertical() {
    const ResampleAxis& axis = *plan_.vertical;
    const int ring_rows = (axis.taps + 2 * kStripRows - 2) / kStripRows * kStripRows;
    const Plane ring = Plane::Allocate(pool_, target_.width, ring_rows, sizeof(T));
    int ready = 0;
    for (int y = 0; y < target_.height; ++y) {
      ready = std::max(ready, axis.offsets[y] / kStripRows * kStripRows);
      for (; ready < std::min(axis.offsets[y] + axis.taps, source_.height); ready += kStripRows) {
        Horizontal(source_, ready, ring, ready % ring_rows, source_.height - ready);
      }
      Vertical(y, ring, ring_rows, target_.Row<T>(y));
    }
  }

  // Row r of the source is row r % period of `from`.
  void Vertical(int y, const Plane& from, int period, T* out) {
    const ResampleAxis& axis = *plan_.vertical;
    for (int k = 0; k < axis.taps; ++k) {
      window_[k] = from.Row<T>(std::min(axis.offsets[y] + k, axis.source_size - 1) % period);
    }
    VerticalPass<T>(axis, y, window_.data(), out, from.width, plan_.peak);
  }

  // A strip with fewer than kStripRows rows repeats its last one.
  void Horizontal(const Plane& from, int from_row, const Plane& to, int to_row, int rows) {
    std::array<const T*, kStripRows> in;
    std::array<T*, kStripRows> out;
    for (int i = 0; i < kStripRows; ++i) {
      in[i] = from.Row<T>(from_row + std::min(i, rows - 1));
      out[i] = to.Row<T>(to_row + std::min(i, rows - 1));
    }
    HorizontalPass<T>(*plan_.horizontal, in.data(), out.data(), reinterpret_cast<int32_t*>(columns_.get()), plan_.peak);
  }

  const ResamplePlan& plan_;
  const Plane& source_;
  const Plane& target_;
  FramePool& pool_;
  std::vector<const T*> window_;
  std::shared_ptr<uint8_t> columns_;
};

void ResamplePlane(const ResamplePlan& plan, const Plane& source, const Plane& target, FramePool& pool) {
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) { PlaneResampler<T>(plan, source, target, pool).Run(); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(ResamplePlane);

namespace {

class Resample : public Kernel {
 public:
  explicit Resample(const Params& params) : sample_bytes_(params["sampleBytes"].Int()) {
    for (const Params& p : params["planes"].Items()) {
      ResamplePlan plan{{}, {}, params["verticalFirst"].Bool(), params["peak"].Int()};
      if (p["horizontal"].present()) plan.horizontal.emplace(p["horizontal"], sample_bytes_, true);
      if (p["vertical"].present()) plan.vertical.emplace(p["vertical"], sample_bytes_, false);
      plans_.push_back(std::move(plan));
    }
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    for (size_t i = 0; i < frame.size(); ++i) {
      const ResamplePlan& plan = plans_.at(i);
      if (!plan.horizontal && !plan.vertical) continue;
      if (frame[i].sample_bytes != sample_bytes_) throw std::invalid_argument("resampling the wrong sample type");
      const Plane target = Plane::Allocate(work.pool, SizeAfter(plan.horizontal, frame[i].width),
                                           SizeAfter(plan.vertical, frame[i].height), sample_bytes_);
      HWY_DYNAMIC_DISPATCH(ResamplePlane)(plan, frame[i], target, work.pool);
      frame[i] = target;
    }
    return frame;
  }

 private:
  static int SizeAfter(const std::optional<ResampleAxis>& axis, int size) {
    if (axis && axis->source_size != size) throw std::invalid_argument("resampling a plane of the wrong size");
    return axis ? axis->size : size;
  }

  int sample_bytes_;
  std::vector<ResamplePlan> plans_;
};

const bool kRegistered = RegisterKernel<Resample>("resample");

}  // namespace
}  // namespace framefarm
#endif
