#pragma once

#include <cstddef>
#include <cstdint>

namespace framefarm {

// The rows of a region of a plane. Without `data`, it is not used.
struct BlendRegion {
  template <typename T>
  const T* Row(int y) const {
    return reinterpret_cast<const T*>(data + y * stride);
  }

  const uint8_t* data = nullptr;
  ptrdiff_t stride = 0;
};

// A PlaneBlend of kernel-params/blend.ts, bound to the planes of one run.
struct BlendJob {
  BlendRegion base, over, mask, high, low;
  int left = 0, top = 0, width = 0, height = 0;
  float peak = 0, weight = 1, rounding = 0;
  const float* row_weights = nullptr;
  bool aimed = false, absolute = false, whole_aim = false, whole_mask = false;
  float of_base = 0, of_over = 1, of_product = 0, offset = 0;
  float mask_scale = 1, mask_bias = 0, threshold = 0;
  // Chroma is bleached if `reach` is positive.
  float neutral = 0, ceiling = 0, reach = 0;
};

}  // namespace framefarm
