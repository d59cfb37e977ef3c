// Interleaves the rows of two frames of one size: the first gives the top field, and the second the bottom field.

#include <algorithm>

#include "engine/kernel.h"

namespace framefarm {
namespace {

class Weave : public Kernel {
 public:
  explicit Weave(const Params& params) : from_fields_(params["fromFields"].Bool()) {}

  Frame Run(const Work& work) override {
    Frame frame;
    for (size_t i = 0; i < work.input().size(); ++i) {
      const Plane& top = work.input(0)[i];
      const Plane& bottom = work.input(1).at(i);
      if (top.width != bottom.width || top.height != bottom.height || top.sample_bytes != bottom.sample_bytes) {
        throw std::invalid_argument("the planes to weave differ in size");
      }
      const Plane woven = Plane::Allocate(work.pool, top.width, top.height << from_fields_, top.sample_bytes);
      for (int y = 0; y < woven.height; ++y) {
        std::ranges::copy((y % 2 ? bottom : top).RowBytes(y >> from_fields_), woven.Row(y));
      }
      frame.push_back(woven);
    }
    return frame;
  }

 private:
  const bool from_fields_;
};

const bool kRegistered = RegisterKernel<Weave>("weave");

}  // namespace
}  // namespace framefarm
