#include "io/io_queue.h"

namespace framefarm {
namespace {

std::atomic<IoMode> current_mode;

}  // namespace

void IoQueue::Complete(Transfer& transfer, int64_t result) {
  if (result > 0) bytes_ += result;
  if (result > 0 && transfer.direct()) direct_bytes_ += result;
  transfer.Complete(result);
}

IoQueue& IoMode::queue() const {
  IoQueue* ring = uring ? UringQueue() : nullptr;
  return ring ? *ring : ThreadQueue();
}

void UseIoMode(IoMode mode) { current_mode = mode; }

IoMode CurrentIoMode() { return current_mode; }

}  // namespace framefarm
