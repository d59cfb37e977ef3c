// Breaks the samples of each plane into rows of another width: SkewRows.

#include <algorithm>

#include "engine/kernel.h"

namespace framefarm {
namespace {

class Reflow : public Kernel {
 public:
  explicit Reflow(const Params& params) {
    for (const Params& p : params["planes"].Items()) {
      shapes_.push_back({p["width"].Int(), p["padding"].Float()});
      if (shapes_.back().width < 1) throw std::invalid_argument("rows need a positive width");
    }
  }

  Frame Run(const Work& work) override {
    Frame frame;
    for (const Shape& shape : shapes_) {
      const Plane& source = work.input().at(frame.size());
      const int height = static_cast<int>((int64_t{source.width} * source.height + shape.width - 1) / shape.width);
      const Plane target = Plane::Allocate(work.pool, shape.width, height, source.sample_bytes);
      VisitSampleType(source.sample_bytes, [&]<typename T>(T) { Pour(source, static_cast<T>(shape.padding), target); });
      frame.push_back(target);
    }
    return frame;
  }

 private:
  struct Shape {
    int width;
    float padding;
  };

  template <typename T>
  static void Pour(const Plane& source, T padding, const Plane& target) {
    int64_t taken = 0;
    for (int y = 0; y < target.height; ++y) {
      T* out = target.Row<T>(y);
      T* const end = out + target.width;
      while (out < end && taken < int64_t{source.width} * source.height) {
        const int64_t column = taken % source.width;
        const int64_t count = std::min<int64_t>(end - out, source.width - column);
        out = std::copy_n(source.Row<T>(static_cast<int>(taken / source.width)) + column, count, out);
        taken += count;
      }
      std::fill(out, end, padding);
    }
  }

  std::vector<Shape> shapes_;
};

const bool kRegistered = RegisterKernel<Reflow>("reflow");

}  // namespace
}  // namespace framefarm
