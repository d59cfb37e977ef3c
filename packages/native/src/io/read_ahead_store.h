#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "io/transfer.h"

namespace framefarm {

// Owns what all readers have read ahead, and drops the oldest when it is full. Readers hold weak pointers, so one that
// has gone idle loses its buffers to those that are busy.
class ReadAheadStore {
 public:
  static ReadAheadStore& OfProcess();

  void Keep(std::shared_ptr<Transfer> transfer);
  void Drop(const std::weak_ptr<Transfer>& transfer);

 private:
  std::mutex mutex_;
  std::list<std::shared_ptr<Transfer>> kept_;
  size_t buffers_ = 0;
};

}  // namespace framefarm
