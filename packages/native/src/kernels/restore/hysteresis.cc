// Grows one mask into another, by filling whole runs of a row at a time.

#include <algorithm>

#include "kernels/restore/mask_kernel.h"

namespace framefarm {
namespace {

template <typename T>
void Grow(const Plane& seeds, const Plane& room, T peak, const Plane& target) {
  const int width = target.width;
  for (int y = 0; y < target.height; ++y) std::ranges::fill(target.RowBytes(y), 0);
  struct Run {
    int y, first, last;
  };
  std::vector<Run> pending;
  // Fills each run of row y that has a sample from `first` to `last` which is not 0 in `marks`.
  const auto fill_runs = [&](int y, int first, int last, const T* marks) {
    const T* open = room.Row<T>(y);
    T* out = target.Row<T>(y);
    for (int x = first; x <= last; ++x) {
      if (marks[x] == 0 || out[x] != 0 || open[x] == 0) continue;
      int start = x;
      while (start > 0 && open[start - 1] != 0) --start;
      while (x + 1 < width && open[x + 1] != 0) ++x;
      std::fill(out + start, out + x + 1, peak);
      pending.push_back({y, std::max(start - 1, 0), std::min(x + 1, width - 1)});
    }
  };
  for (int y = 0; y < target.height; ++y) {
    fill_runs(y, 0, width - 1, seeds.Row<T>(y));
    while (!pending.empty()) {
      const Run run = pending.back();
      pending.pop_back();
      for (const int next : {run.y - 1, run.y + 1}) {
        if (next >= 0 && next < target.height) fill_runs(next, run.first, run.last, room.Row<T>(next));
      }
    }
  }
}

class Hysteresis : public MaskKernel {
 public:
  explicit Hysteresis(const Params& params) : MaskKernel(params) {
    if (!(peak() >= 1)) throw std::invalid_argument("a mask's peak must be at least 1");
  }

 private:
  void Write(const Work& work, size_t plane, const Plane& target) const override {
    VisitSampleType(target.sample_bytes, [&]<typename T>(T) {
      Grow(work.input()[plane], PlaneLike(target, work, 1, plane), static_cast<T>(peak()), target);
    });
  }
};

const bool kRegistered = RegisterKernel<Hysteresis>("hysteresis");

}  // namespace
}  // namespace framefarm
