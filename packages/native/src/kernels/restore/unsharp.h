#pragma once

namespace framefarm {

enum class UnsharpType { kLinear5, kLinear9, kTeager, kCubic, kRational, kSubtract, kXsharpen };

// As Unsharping in kernel-params/unsharp.ts.
struct UnsharpSettings {
  UnsharpType type;
  int map;
  float gain;
  float weakest;
  float strongest;
  float limit;
  float step;
  float peak;
};

}  // namespace framefarm
