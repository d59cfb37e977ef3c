#include <liburing.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <array>
#include <deque>
#include <numeric>
#include <system_error>
#include <thread>
#include <utility>

#include "io/io_queue.h"

namespace framefarm {
namespace {

constexpr unsigned kEntries = 64;
// One entry is kept for the doorbell; its number follows those of the transfers' slots.
constexpr unsigned kDoorbell = kEntries - 1;

// Only its own thread touches the ring. The kernel finishes a call on the thread that submitted it, and cancels it if
// that thread ends, so render threads hand their transfers over and ring a doorbell.
class Uring final : public IoQueue {
 public:
  static Uring* Start() {
    auto queue = std::make_unique<Uring>();
    if (!queue->has_ring_ || queue->doorbell_ < 0 || !queue->Works()) return nullptr;
    try {
      std::thread(&Uring::Serve, queue.get()).detach();
    } catch (const std::system_error&) {
      return nullptr;
    }
    return queue.release();
  }

  Uring() { std::iota(free_slots_.begin(), free_slots_.end(), 0); }

  ~Uring() {
    if (has_ring_) io_uring_queue_exit(&ring_);
    if (doorbell_ >= 0) close(doorbell_);
  }

  const char* name() const override { return "uring"; }

  void Submit(std::shared_ptr<Transfer> transfer) override {
    {
      const std::lock_guard lock(mutex_);
      waiting_.push_back(std::move(transfer));
      if (waiting_.size() > 1) return;
    }
    eventfd_write(doorbell_, 1);
  }

 private:
  // A filter on system calls may allow making a ring, but not entering it.
  bool Works() {
    io_uring_prep_nop(io_uring_get_sqe(&ring_));
    io_uring_cqe* completion = nullptr;
    if (io_uring_submit_and_wait(&ring_, 1) != 1 || io_uring_peek_cqe(&ring_, &completion) != 0) return false;
    const bool works = completion->res == 0;
    io_uring_cqe_seen(&ring_, completion);
    return works;
  }

  void Serve() {
    ListenForDoorbell();
    for (;;) {
      PrepareWaiting();
      // It fails when interrupted or short of memory, and what it did not take stays in the ring.
      if (io_uring_submit_and_wait(&ring_, 1) < 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      for (io_uring_cqe* completion = nullptr; io_uring_peek_cqe(&ring_, &completion) == 0;) {
        const auto slot = static_cast<unsigned>(completion->user_data);
        const int result = completion->res;
        io_uring_cqe_seen(&ring_, completion);
        if (slot == kDoorbell) {
          ListenForDoorbell();
        } else {
          Complete(*std::exchange(slots_[slot], nullptr), result);
          free_slots_.push_back(slot);
        }
      }
    }
  }

  void ListenForDoorbell() {
    eventfd_t rings = 0;
    eventfd_read(doorbell_, &rings);
    io_uring_sqe* entry = io_uring_get_sqe(&ring_);
    io_uring_prep_poll_add(entry, doorbell_, POLLIN);
    entry->user_data = kDoorbell;
  }

  void PrepareWaiting() {
    const std::lock_guard lock(mutex_);
    for (; !waiting_.empty() && !free_slots_.empty(); waiting_.pop_front(), free_slots_.pop_back()) {
      const Transfer& transfer = *(slots_[free_slots_.back()] = std::move(waiting_.front()));
      io_uring_sqe* entry = io_uring_get_sqe(&ring_);
      (transfer.writes() ? io_uring_prep_writev : io_uring_prep_readv)(
          entry, transfer.descriptor(), transfer.pieces().data(), transfer.pieces().size(), transfer.offset());
      entry->user_data = free_slots_.back();
    }
  }

  io_uring ring_{};
  const bool has_ring_ = io_uring_queue_init(kEntries, &ring_, 0) == 0;
  const int doorbell_ = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  std::array<std::shared_ptr<Transfer>, kDoorbell> slots_;
  std::vector<unsigned> free_slots_ = std::vector<unsigned>(kDoorbell);

  std::mutex mutex_;
  std::deque<std::shared_ptr<Transfer>> waiting_;
};

}  // namespace

IoQueue* UringQueue() {
  static Uring* const queue = Uring::Start();
  return queue;
}

}  // namespace framefarm
