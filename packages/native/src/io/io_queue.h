#pragma once

#include <atomic>
#include <memory>

#include "io/transfer.h"

namespace framefarm {

// Carries out transfers in the background, in any order. All files of the process share one, so that an open file
// costs no thread and no ring. A queue lives until the process ends.
class IoQueue {
 public:
  virtual const char* name() const = 0;
  virtual void Submit(std::shared_ptr<Transfer> transfer) = 0;

  // What its own calls have moved, and the part of that with O_DIRECT.
  int64_t bytes() const { return bytes_; }
  int64_t direct_bytes() const { return direct_bytes_; }

 protected:
  ~IoQueue() = default;

  void Complete(Transfer& transfer, int64_t result);

 private:
  std::atomic<int64_t> bytes_ = 0;
  std::atomic<int64_t> direct_bytes_ = 0;
};

// Null where the kernel lacks io_uring, or a container forbids it.
IoQueue* UringQueue();
IoQueue& ThreadQueue();

struct alignas(2) IoMode {
  IoQueue& queue() const;

  // Both are wishes: threads and the page cache step in where the system refuses.
  bool uring = false;
  bool direct = false;
};

// For the files that are opened from then on.
void UseIoMode(IoMode mode);
IoMode CurrentIoMode();

}  // namespace framefarm
