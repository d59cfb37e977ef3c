// How often each level occurs in a plane. Counting is a scatter with conflicts, which vectors do not speed up.

#include <algorithm>

#include "engine/kernel.h"

namespace framefarm {
namespace {

class Histogram : public Kernel {
 public:
  explicit Histogram(const Params& params)
      : plane_(params["plane"].Int()), peak_(params["peak"].Int()), offset_(params["offset"].Float()) {}

  Frame Run(const Work& work) override {
    const Plane& plane = work.input().at(plane_);
    const int top = plane.sample_bytes == 4 ? 65535 : std::clamp(peak_, 0, 65535);
    // Neighbours are often equal; in tables of their own, they do not wait for each other's increment.
    const int tables = top < 1024 ? 4 : 1;
    std::vector<uint32_t> counts(static_cast<size_t>(tables) * (top + 1));
    VisitSampleType(plane.sample_bytes, [&]<typename T>(T) {
      for (int y = 0; y < plane.height; ++y) {
        const T* row = plane.Row<T>(y);
        for (int x = 0; x < plane.width; ++x) ++counts[Level(row[x], top) * tables + (x & (tables - 1))];
      }
    });
    const Plane result = Plane::Allocate(work.pool, top + 1, 1, sizeof(uint32_t));
    std::fill_n(result.Row<uint32_t>(0), top + 1, 0);
    for (size_t i = 0; i < counts.size(); ++i) result.Row<uint32_t>(0)[i / tables] += counts[i];
    return {result};
  }

 private:
  static int Level(int sample, int top) { return std::min(sample, top); }

  int Level(float sample, int top) const {
    const float level = sample * 65535.f + offset_ + 0.5f;
    return level > 0 ? static_cast<int>(std::min(level, static_cast<float>(top))) : 0;
  }

  int plane_;
  int peak_;
  float offset_;
};

const bool kRegistered = RegisterKernel<Histogram>("histogram");

}  // namespace
}  // namespace framefarm
