#include "io/read_ahead_store.h"

namespace framefarm {
namespace {

constexpr size_t kMostBuffers = (32 << 20) / kIoBufferBytes;

}  // namespace

ReadAheadStore& ReadAheadStore::OfProcess() {
  // Never destroyed: readers may still run when the process exits.
  static ReadAheadStore& store = *new ReadAheadStore;
  return store;
}

void ReadAheadStore::Keep(std::shared_ptr<Transfer> transfer) {
  const std::lock_guard lock(mutex_);
  kept_.push_back(std::move(transfer));
  buffers_ += kept_.back()->pieces().size();
  for (; buffers_ > kMostBuffers; kept_.pop_front()) buffers_ -= kept_.front()->pieces().size();
}

void ReadAheadStore::Drop(const std::weak_ptr<Transfer>& transfer) {
  const auto alive = transfer.lock();
  if (!alive) return;
  const std::lock_guard lock(mutex_);
  buffers_ -= kept_.remove(alive) * alive->pieces().size();
}

}  // namespace framefarm
