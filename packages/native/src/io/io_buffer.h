#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace framefarm {

// A multiple of every page size.
constexpr size_t kIoBufferBytes = 128 << 10;

struct RecycleIoBuffer {
  void operator()(uint8_t* bytes) const;
};

// kIoBufferBytes that start on a page, as O_DIRECT needs. All have one size, so that any can be used again.
using IoBuffer = std::unique_ptr<uint8_t, RecycleIoBuffer>;

IoBuffer TakeIoBuffer();
size_t IoBufferBytesInUse();
size_t PageBytes();

}  // namespace framefarm
