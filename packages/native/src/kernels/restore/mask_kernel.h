#pragma once

#include "kernels/replace_planes.h"

namespace framefarm {

// A kernel with PerPlane parameters (kernel-params/masktools.ts). Planes without settings are shared with the input.
class MaskKernel : public Kernel {
 public:
  explicit MaskKernel(const Params& params) : params_(params) {}

  Frame Run(const Work& work) override {
    const auto changes = [&](size_t i) { return settings(i).present(); };
    return ReplacePlanes(work, changes, [&](size_t i, const Plane&, const Plane& target) { Write(work, i, target); });
  }

 protected:
  virtual void Write(const Work& work, size_t plane, const Plane& target) const = 0;

  const Params& params() const { return params_; }
  const Params& settings(size_t plane) const { return params_["planes"].Items().at(plane); }
  float peak() const { return params_["peak"].Float(); }

 private:
  Params params_;
};

// A plane of an input, which must have the size and the sample type of `target`.
inline const Plane& PlaneLike(const Plane& target, const Work& work, size_t input, size_t plane) {
  const Plane& found = work.input(input).at(plane);
  if (found.width != target.width || found.height != target.height || found.sample_bytes != target.sample_bytes) {
    throw std::invalid_argument("the planes of a kernel's inputs differ");
  }
  return found;
}

}  // namespace framefarm
