#include "io/io_buffer.h"

#include <unistd.h>

#include <cstdlib>
#include <mutex>
#include <new>
#include <vector>

namespace framefarm {
namespace {

constexpr size_t kSpareBuffers = (16 << 20) / kIoBufferBytes;

struct Pool {
  Pool() { spare.reserve(kSpareBuffers); }

  std::mutex mutex;
  std::vector<uint8_t*> spare;
  size_t in_use = 0;
};

// Never destroyed: transfers may still be under way when the process exits.
Pool& ThePool() {
  static Pool& pool = *new Pool;
  return pool;
}

}  // namespace

IoBuffer TakeIoBuffer() {
  Pool& pool = ThePool();
  const std::lock_guard lock(pool.mutex);
  uint8_t* bytes = nullptr;
  if (pool.spare.empty()) {
    bytes = static_cast<uint8_t*>(std::aligned_alloc(PageBytes(), kIoBufferBytes));
    if (!bytes) throw std::bad_alloc();
  } else {
    bytes = pool.spare.back();
    pool.spare.pop_back();
  }
  ++pool.in_use;
  return IoBuffer(bytes);
}

void RecycleIoBuffer::operator()(uint8_t* bytes) const {
  Pool& pool = ThePool();
  const std::lock_guard lock(pool.mutex);
  --pool.in_use;
  if (pool.spare.size() < kSpareBuffers) {
    pool.spare.push_back(bytes);
  } else {
    std::free(bytes);
  }
}

size_t IoBufferBytesInUse() {
  const std::lock_guard lock(ThePool().mutex);
  return ThePool().in_use * kIoBufferBytes;
}

size_t PageBytes() {
  static const auto bytes = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  return bytes;
}

}  // namespace framefarm
