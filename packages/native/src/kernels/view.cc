// Crops, flips, fields and plane shuffles: new planes over the memory of others.

#include "engine/kernel.h"

namespace framefarm {
namespace {

class View : public Kernel {
 public:
  explicit View(const Params& params) : whole_(params["whole"].present()) {
    for (const Params& p : params["planes"].Items()) {
      windows_.push_back({p["input"].Int(), p["plane"].Int(), p["left"].Int(), p["top"].Int(), p["width"].Int(),
                          p["height"].Int(), p["rowStep"].Int()});
    }
  }

  Frame Run(const Work& work) override {
    if (whole_) return work.input();
    Frame frame;
    for (const Window& w : windows_) {
      Plane plane = work.input(w.input).at(w.plane);
      const int64_t last_row = w.top + int64_t{w.height - 1} * w.row_step;
      if (w.left < 0 || w.width < 1 || w.width > plane.width - w.left || w.height < 1 || w.top < 0 ||
          w.top >= plane.height || last_row < 0 || last_row >= plane.height) {
        throw std::invalid_argument("a view lies outside its plane");
      }
      plane.data = plane.Row(w.top) + ptrdiff_t{w.left} * plane.sample_bytes;
      plane.stride *= w.row_step;
      plane.width = w.width;
      plane.height = w.height;
      frame.push_back(std::move(plane));
    }
    return frame;
  }

 private:
  struct Window {
    int input, plane, left, top, width, height, row_step;
  };
  const bool whole_;
  std::vector<Window> windows_;
};

const bool kRegistered = RegisterKernel<View>("view");

}  // namespace
}  // namespace framefarm
