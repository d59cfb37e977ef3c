// Brings samples from JavaScript into the engine: tables, test pictures, and blocks of sound as planes of one row.

#include <algorithm>

#include "engine/kernel.h"

namespace framefarm {
namespace {

class Constant : public Kernel {
 public:
  explicit Constant(const Params& params) : params_(params) {}

  Frame Run(const Work& work) override {
    Frame frame;
    for (const Params& p : params_["planes"].Items()) {
      const Plane plane = Plane::Allocate(work.pool, p["width"].Int(), p["height"].Int(), p["sampleBytes"].Int());
      const auto bytes = p["samples"].Array<uint8_t>();
      const size_t row = plane.RowBytes(0).size();
      if (bytes.size() != row * plane.height) throw std::invalid_argument("a plane's samples do not match its size");
      for (int y = 0; y < plane.height; ++y) std::copy_n(&bytes[y * row], row, plane.Row(y));
      frame.push_back(plane);
    }
    return frame;
  }

 private:
  Params params_;
};

const bool kRegistered = RegisterKernel<Constant>("constant");

}  // namespace
}  // namespace framefarm
