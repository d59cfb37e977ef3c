#pragma once

#include "kernels/restore/nnedi_model.h"
#include "opencl/runtime.h"

namespace framefarm::nnedi {

// A model on an OpenCL device. Threads may share it. Errors are opencl::Failures.
class DeviceModel {
 public:
  DeviceModel(const Model& model, const opencl::Device& device);

  // From all kept rows, padded, to the missing rows, unrounded and one after the other.
  void Interpolate(const Fields& fields, const std::vector<float>& padded, std::span<float> missing) const;

 private:
  const Model& model_;
  opencl::Program program_;
  opencl::Handle prescreener_;
  opencl::Handle weights_;
  opencl::Handle scales_;
  opencl::Handle biases_;
};

}  // namespace framefarm::nnedi
