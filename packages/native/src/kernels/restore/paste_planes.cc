// Puts a processed rectangle back into its frame.

#include <algorithm>

#include "kernels/restore/mask_kernel.h"

namespace framefarm {
namespace {

class PastePlanes : public MaskKernel {
 public:
  using MaskKernel::MaskKernel;

 private:
  void Write(const Work& work, size_t plane, const Plane& target) const override {
    const Plane& patch = work.input(1).at(plane);
    const int left = settings(plane)["left"].Int();
    const int top = settings(plane)["top"].Int();
    if (left < 0 || top < 0 || patch.width > target.width - left || patch.height > target.height - top ||
        patch.sample_bytes != target.sample_bytes) {
      throw std::invalid_argument("a patch lies outside its plane");
    }
    for (int y = 0; y < target.height; ++y) {
      std::ranges::copy(work.input()[plane].RowBytes(y), target.Row(y));
      if (y < top || y >= top + patch.height) continue;
      std::ranges::copy(patch.RowBytes(y - top), target.Row(y) + left * target.sample_bytes);
    }
  }
};

const bool kRegistered = RegisterKernel<PastePlanes>("pastePlanes");

}  // namespace
}  // namespace framefarm
