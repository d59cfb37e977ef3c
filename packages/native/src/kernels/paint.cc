// Pictures made of flat rectangles: blank clips and test patterns.

#include <algorithm>

#include "engine/kernel.h"

namespace framefarm {
namespace {

class Paint : public Kernel {
 public:
  explicit Paint(const Params& params) : sample_bytes_(params["sampleBytes"].Int()) {
    for (const Params& p : params["planes"].Items()) {
      Canvas canvas{
          p["width"].Int(), p["height"].Int(), {{0, 0, p["width"].Int(), p["height"].Int(), p["background"].Float()}}};
      for (const Params& r : p["rectangles"].Items()) {
        canvas.rectangles.push_back({std::max(r["left"].Int(), 0), std::max(r["top"].Int(), 0),
                                     std::min(r["right"].Int(), canvas.width),
                                     std::min(r["bottom"].Int(), canvas.height), r["value"].Float()});
      }
      canvases_.push_back(std::move(canvas));
    }
  }

  Frame Run(const Work& work) override {
    Frame frame;
    for (const Canvas& canvas : canvases_) {
      const Plane plane = Plane::Allocate(work.pool, canvas.width, canvas.height, sample_bytes_);
      VisitSampleType(sample_bytes_, [&]<typename T>(T) {
        for (const Rectangle& r : canvas.rectangles) {
          for (int y = r.top; y < r.bottom && r.left < r.right; ++y) {
            std::fill(plane.Row<T>(y) + r.left, plane.Row<T>(y) + r.right, static_cast<T>(r.value));
          }
        }
      });
      frame.push_back(plane);
    }
    return frame;
  }

 private:
  struct Rectangle {
    int left, top, right, bottom;
    float value;
  };
  struct Canvas {
    int width, height;
    std::vector<Rectangle> rectangles;
  };
  int sample_bytes_;
  std::vector<Canvas> canvases_;
};

const bool kRegistered = RegisterKernel<Paint>("paint");

}  // namespace
}  // namespace framefarm
