#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "engine/frame_pool.h"

namespace framefarm {

// A rectangle of samples: uint8_t, uint16_t or float, by `sample_bytes`. Copies share the memory.
//
// Rows need not be aligned, as a plane may be a view into another. Kernels may read kOverrun bytes past the end of
// any row, and may write each row of a plane that they allocated up to the next multiple of kOverrun bytes.
struct Plane {
  static constexpr int kOverrun = 64;

  static Plane Allocate(FramePool& pool, int width, int height, int sample_bytes) {
    if (width <= 0 || height <= 0) throw std::invalid_argument("a plane needs a positive size");
    ptrdiff_t stride = (ptrdiff_t{width} * sample_bytes + kOverrun - 1) / kOverrun * kOverrun;
    // With a stride that is a multiple of 1 KiB, the rows under a vertical filter would compete for few cache sets.
    if (stride % 1024 == 0) stride += kOverrun;
    auto memory = pool.Allocate(static_cast<size_t>(stride) * height + kOverrun);
    return {memory.get(), stride, width, height, sample_bytes, memory};
  }

  template <typename T = uint8_t>
  T* Row(int y) const {
    return reinterpret_cast<T*>(data + y * stride);
  }

  std::span<uint8_t> RowBytes(int y) const { return {Row(y), static_cast<size_t>(width) * sample_bytes}; }

  uint8_t* data = nullptr;
  ptrdiff_t stride = 0;  // In bytes; negative for a flipped view.
  int width = 0;
  int height = 0;
  int sample_bytes = 0;
  std::shared_ptr<void> owner;
};

// Planes in the order Y U V A or G B R A. Once a kernel has returned a frame, nobody writes to it.
using Frame = std::vector<Plane>;

// Calls `visit` with a value of the sample type of that size.
template <typename Visitor>
void VisitSampleType(int sample_bytes, Visitor&& visit) {
  switch (sample_bytes) {
    case 1:
      return visit(uint8_t{});
    case 2:
      return visit(uint16_t{});
    case 4:
      return visit(float{});
    default:
      throw std::invalid_argument("samples have 1, 2 or 4 bytes");
  }
}

}  // namespace framefarm
