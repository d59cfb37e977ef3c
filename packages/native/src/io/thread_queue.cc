#include <cerrno>
#include <deque>
#include <system_error>
#include <thread>

#include "io/io_queue.h"

namespace framefarm {
namespace {

// They wait for the disk rather than compute, so the CPU quota does not bear on their number.
constexpr size_t kMostThreads = 8;

class Threads final : public IoQueue {
 public:
  const char* name() const override { return "threads"; }

  void Submit(std::shared_ptr<Transfer> transfer) override {
    {
      const std::lock_guard lock(mutex_);
      if (waiting_.size() >= idle_ && threads_ < kMostThreads) AddThread();
      waiting_.push_back(std::move(transfer));
    }
    arrived_.notify_one();
  }

 private:
  void AddThread() {
    try {
      std::thread([this] { Serve(); }).detach();
      ++threads_;
    } catch (const std::system_error&) {
      // Under a limit on tasks, one thread is enough.
      if (threads_ == 0) throw;
    }
  }

  void Serve() {
    for (;;) {
      const std::shared_ptr<Transfer> transfer = Next();
      const std::span<const iovec> pieces = transfer->pieces();
      const ssize_t count = (transfer->writes() ? pwritev : preadv)(
          transfer->descriptor(), pieces.data(), static_cast<int>(pieces.size()), transfer->offset());
      Complete(*transfer, count < 0 ? -errno : count);
    }
  }

  std::shared_ptr<Transfer> Next() {
    std::unique_lock lock(mutex_);
    ++idle_;
    arrived_.wait(lock, [&] { return !waiting_.empty(); });
    --idle_;
    auto transfer = std::move(waiting_.front());
    waiting_.pop_front();
    return transfer;
  }

  std::mutex mutex_;
  std::condition_variable arrived_;
  std::deque<std::shared_ptr<Transfer>> waiting_;
  size_t threads_ = 0;
  size_t idle_ = 0;
};

}  // namespace

IoQueue& ThreadQueue() {
  static Threads& queue = *new Threads;
  return queue;
}

}  // namespace framefarm
