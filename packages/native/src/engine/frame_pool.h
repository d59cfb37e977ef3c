#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace framefarm {

// Recycles pixel memory and counts it against one budget. Buffers may outlive their pool.
class FramePool {
 public:
  static constexpr size_t kAlignment = 64;

  explicit FramePool(size_t budget);

  // Aligned to kAlignment. The budget never refuses an allocation: the render loop reads `bytes_in_use` and holds
  // back new frames, so work that has started can always finish.
  std::shared_ptr<uint8_t> Allocate(size_t bytes);

  // Counts memory that something else allocated, such as a decoder, for as long as the result lives.
  std::shared_ptr<void> Adopt(std::shared_ptr<void> owner, size_t bytes);

  size_t bytes_in_use() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace framefarm
