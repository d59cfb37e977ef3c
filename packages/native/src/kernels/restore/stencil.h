// Runs a rule that makes each sample from the samples near it, in one or more frames. A kernel supplies only the loop
// over one row, so that the code for borders exists once and not for each mode, sample type and vector target.

#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/kernel.h"

namespace framefarm {

struct StencilRow {
  std::array<const uint8_t*, 10> taps;
  uint8_t* out;
  int first;  // 0 or 1.
  int end;
  float low;  // The nominal range of samples.
  float high;
};

struct Stencil {
  struct Tap {
    int input;
    int dy;
  };

  void (*filter_row)(const StencilRow&) = nullptr;
  // Rows for which a tap would lie outside the plane are copied from the first input.
  std::vector<Tap> taps;
  // The rule reads a sample to each side, so the first and last columns are copied too.
  bool wide = false;
  // Only the rows of this parity are filtered, and their ends are the mean of the samples above and below.
  std::optional<int> field = std::nullopt;
};

// A plane with room in each row for a whole vector that starts at the second sample.
Plane AllocateForStencil(FramePool& pool, const Plane& like);

class StencilKernel : public Kernel {
 public:
  using Choose = Stencil (*)(int mode, int sample_bytes);

  StencilKernel(const Params& params, Choose choose);
  Frame Run(const Work& work) override;

 private:
  struct Step {
    int plane;
    int mode;
    float low;
    float high;
  };

  Choose choose_;
  std::vector<Step> steps_;
};

template <StencilKernel::Choose kChoose>
struct StencilKernelOf : StencilKernel {
  explicit StencilKernelOf(const Params& params) : StencilKernel(params, kChoose) {}
};

}  // namespace framefarm
