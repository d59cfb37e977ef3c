#pragma once

#include <memory>
#include <span>
#include <stdexcept>
#include <string>

#include "engine/frame.h"
#include "engine/params.h"

namespace framefarm {

// What one run of a kernel works on.
struct Work {
  const Frame& input(size_t index = 0) const {
    if (index >= inputs.size()) throw std::invalid_argument("a kernel was given too few frames");
    return *inputs[index];
  }

  std::span<const Frame* const> inputs;
  int64_t argument;  // Such as the number of the frame to decode.
  FramePool& pool;
};

// Makes one frame from others. Tables and coefficients are worked out once, in the constructor.
class Kernel {
 public:
  virtual ~Kernel() = default;

  // Called on several threads at once, unless the kernel is `serial`. Errors are exceptions.
  virtual Frame Run(const Work& work) = 0;

  // A kernel with state, such as a decoder, runs its tasks one at a time and in the order of their submission.
  virtual bool serial() const { return false; }
};

using KernelFactory = std::shared_ptr<Kernel> (*)(const Params&);

bool RegisterKernelFactory(const std::string& name, KernelFactory factory);
std::shared_ptr<Kernel> CreateKernel(const std::string& name, const Params& params);

// For a constant at the end of the kernel's own file, so that adding a kernel touches no other C++.
template <typename T>
bool RegisterKernel(const std::string& name) {
  return RegisterKernelFactory(
      name, [](const Params& params) -> std::shared_ptr<Kernel> { return std::make_shared<T>(params); });
}

}  // namespace framefarm
