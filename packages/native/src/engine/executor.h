#pragma once

#include <condition_variable>
#include <ctime>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>
#include <span>
#include <thread>
#include <unordered_map>
#include <vector>

#include "engine/kernel.h"

namespace framefarm {

// Reads CLOCK_THREAD_CPUTIME_ID or CLOCK_PROCESS_CPUTIME_ID.
double CpuSeconds(clockid_t clock);

// Runs tasks on a pool of threads as their inputs finish, oldest first, which keeps few frames alive at once. Tasks
// that are submitted together stay on one thread while the others have work, so that their pixels stay in one core's
// cache. A frame's memory goes back to the pool when the last TaskRef to it, held by the caller or a consumer, is
// dropped.
class Executor {
 public:
  struct Task;
  using TaskRef = std::shared_ptr<Task>;

  Executor(int threads, size_t memory_budget);
  ~Executor();

  // The task's CPU time is added to `account`.
  static TaskRef NewTask(std::shared_ptr<Kernel> kernel, std::span<const TaskRef> inputs, int64_t argument,
                         uint32_t account);

  // Each task once, and after its inputs.
  void Submit(std::span<const TaskRef> tasks);

  // Whether Wait would return at once, and without an error.
  bool Succeeded(const TaskRef& task);

  // By account, the CPU seconds of the tasks that have finished since the last call. They leave out the threads that a
  // kernel starts for itself.
  std::unordered_map<uint32_t, double> TakeSeconds();

  // Blocks until the task has finished. Throws its error, or that of the input that failed.
  const Frame& Wait(const TaskRef& task);

  // Fails the tasks that have not started, and waits for the others.
  void Stop();

  const FramePool& pool() const { return pool_; }

 private:
  void MakeReady(TaskRef task);
  TaskRef TakeReady();
  void Serve();
  void Run(Task& task, bool stopped);

  FramePool pool_;
  // Guards what follows, and the scheduling fields of tasks. It is not held while kernels run or frames are freed.
  std::mutex mutex_;
  std::condition_variable has_work_;
  std::condition_variable finished_;
  std::deque<TaskRef> ready_;  // Oldest first.
  std::unordered_map<const Kernel*, TaskRef> newest_of_serial_;
  std::unordered_map<uint32_t, double> seconds_;
  uint64_t submitted_ = 0;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace framefarm
