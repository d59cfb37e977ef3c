#include "engine/frame_pool.h"

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <mutex>
#include <stdexcept>
#include <string>
#include <thread>

namespace framefarm {

struct FramePool::State {
  struct Idle {
    std::unique_ptr<uint8_t, decltype(&std::free)> memory;
    size_t bytes;
    std::thread::id writer;
  };

  // Idle buffers beyond the most that was ever in use at once would only be sizes that nobody asks for again.
  void Trim() {
    while (!idle.empty() && (idle_bytes > peak || in_use + idle_bytes > budget)) {
      idle_bytes -= idle.front().bytes;
      idle.pop_front();
    }
  }

  void Count(size_t bytes) {
    in_use += bytes;
    peak = std::max(peak, in_use);
  }

  std::mutex mutex;
  std::deque<Idle> idle;  // Oldest first.
  size_t budget = 0;
  size_t in_use = 0;
  size_t idle_bytes = 0;
  size_t peak = 0;
};

FramePool::FramePool(size_t budget) : state_(std::make_shared<State>()) { state_->budget = budget; }

std::shared_ptr<uint8_t> FramePool::Allocate(size_t bytes) {
  bytes = (bytes + kAlignment - 1) / kAlignment * kAlignment;
  const std::thread::id writer = std::this_thread::get_id();
  uint8_t* memory = nullptr;
  {
    std::lock_guard lock(state_->mutex);
    // The newest that this thread has written is the likeliest to be in this core's cache still.
    const auto [newest, end] = std::pair(state_->idle.rbegin(), state_->idle.rend());
    auto found = std::find_if(newest, end, [&](auto& b) { return b.bytes == bytes && b.writer == writer; });
    if (found == end) found = std::find_if(newest, end, [&](auto& b) { return b.bytes == bytes; });
    if (found != end) {
      memory = found->memory.release();
      state_->idle.erase(std::next(found).base());
      state_->idle_bytes -= bytes;
    } else {
      memory = static_cast<uint8_t*>(std::aligned_alloc(kAlignment, bytes));
      if (!memory) throw std::runtime_error("out of memory for a plane of " + std::to_string(bytes) + " bytes");
    }
    state_->Count(bytes);
    state_->Trim();
  }
  return {memory, [state = state_, bytes, writer](uint8_t* used) {
            std::lock_guard lock(state->mutex);
            state->in_use -= bytes;
            state->idle_bytes += bytes;
            state->idle.push_back({{used, &std::free}, bytes, writer});
            state->Trim();
          }};
}

std::shared_ptr<void> FramePool::Adopt(std::shared_ptr<void> owner, size_t bytes) {
  std::lock_guard lock(state_->mutex);
  state_->Count(bytes);
  return {owner.get(), [state = state_, owner, bytes](void*) {
            std::lock_guard release(state->mutex);
            state->in_use -= bytes;
          }};
}

size_t FramePool::bytes_in_use() const {
  std::lock_guard lock(state_->mutex);
  return state_->in_use;
}

}  // namespace framefarm
