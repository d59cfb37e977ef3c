// Lists the runs of dark pixels in each column.

#include <algorithm>

#include "engine/kernel.h"
#include "kernels/restore/rgb_bytes.h"

namespace framefarm {
namespace {

class DarkRuns : public Kernel {
 public:
  explicit DarkRuns(const Params& params) {
    for (size_t i = 0; i < 3; ++i) limits_[i] = params["thresholds"].Items().at(i).Int();
  }

  Frame Run(const Work& work) override {
    const Frame& source = RgbBytes(work.input());
    const int width = source[0].width, height = source[0].height;
    const Plane runs = Plane::Allocate(work.pool, height + 2, width, sizeof(uint16_t));
    for (int x = 0; x < width; ++x) std::ranges::fill(runs.RowBytes(x), uint8_t{0});
    const auto add_edge = [&](int x, int level) {
      uint16_t* edges = runs.Row<uint16_t>(x);
      const int count = ++edges[0];
      edges[count] = static_cast<uint16_t>(level);
    };
    std::vector<uint8_t> inside(width);
    for (int level = 0; level < height; ++level) {
      const int y = height - 1 - level;
      const uint8_t *green = source[0].Row(y), *blue = source[1].Row(y), *red = source[2].Row(y);
      for (int x = 0; x < width; ++x) {
        const uint8_t dark = (green[x] < limits_[0]) & (blue[x] < limits_[1]) & (red[x] < limits_[2]);
        if (dark != inside[x]) add_edge(x, level);
        inside[x] = dark;
      }
    }
    for (int x = 0; x < width; ++x) {
      if (inside[x]) add_edge(x, height);
    }
    return {runs};
  }

 private:
  int limits_[3];
};

const bool kRegistered = RegisterKernel<DarkRuns>("darkRuns");

}  // namespace
}  // namespace framefarm
