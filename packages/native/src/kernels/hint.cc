// Hides a word in the lowest bits of a frame's first 64 bytes, where Decomb, TIVTC and ColorMatrix look for hints.

#include <algorithm>

#include "kernels/replace_planes.h"

namespace framefarm {
namespace {

constexpr uint64_t kSignature = 0xdeadbeef;

class Hint : public Kernel {
 public:
  explicit Hint(const Params& params) : bottom_up_(params["bottomUp"].Bool()) {
    for (const Params& plane : params["packing"].Items()) packing_.push_back(plane.Int());
    if (packing_.empty()) throw std::invalid_argument("hints need a plane");
  }

  Frame Run(const Work& work) override {
    const uint64_t bits = kSignature | static_cast<uint64_t>(work.argument) << 32;
    const auto changes = [&](size_t i) { return std::ranges::count(packing_, i) > 0; };
    return ReplacePlanes(work, changes, [&](size_t i, const Plane& source, const Plane& target) {
      for (int y = 0; y < source.height; ++y) std::ranges::copy(source.RowBytes(y), target.Row(y));
      const auto row = target.RowBytes(bottom_up_ ? target.height - 1 : 0);
      for (size_t bit = 0, x = 0; bit < 64 && x < row.size(); ++bit) {
        if (packing_[bit % packing_.size()] != i) continue;
        row[x] = (row[x] & ~1) | (bits >> bit & 1);
        ++x;
      }
    });
  }

 private:
  const bool bottom_up_;
  std::vector<size_t> packing_;
};

const bool kRegistered = RegisterKernel<Hint>("hint");

}  // namespace
}  // namespace framefarm
