#include "engine/executor.h"

#include <algorithm>
#include <array>
#include <memory_resource>
#include <stdexcept>
#include <utility>

namespace framefarm {

double CpuSeconds(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

struct Executor::Task {
  // Room for most tasks' two lists. Memory that one thread allocates and another frees is slow.
  std::array<std::byte, 10 * sizeof(TaskRef)> room;
  std::pmr::monotonic_buffer_resource lists{room.data(), room.size()};

  std::shared_ptr<Kernel> kernel;
  std::pmr::vector<TaskRef> inputs{&lists};
  int64_t argument = 0;
  uint32_t account = 0;
  Frame frame;
  std::exception_ptr error;

  // Scheduling.
  uint64_t order = 0;
  // Shared by those submitted with it: the thread that first took one of them.
  std::shared_ptr<std::thread::id> home;
  int unfinished = 0;
  std::pmr::vector<TaskRef> waiting{&lists};
  bool awaited = false;
  bool done = false;
};

Executor::Executor(int threads, size_t memory_budget) : pool_(memory_budget) {
  if (threads < 1) throw std::invalid_argument("an executor needs a thread");
  try {
    for (int i = 0; i < threads; ++i) threads_.emplace_back([this] { Serve(); });
  } catch (...) {
    Stop();
    throw;
  }
}

Executor::~Executor() { Stop(); }

Executor::TaskRef Executor::NewTask(std::shared_ptr<Kernel> kernel, std::span<const TaskRef> inputs, int64_t argument,
                                    uint32_t account) {
  auto task = std::make_shared<Task>();
  task->kernel = std::move(kernel);
  task->inputs.assign(inputs.begin(), inputs.end());
  task->argument = argument;
  task->account = account;
  return task;
}

void Executor::Submit(std::span<const TaskRef> tasks) {
  const auto home = std::make_shared<std::thread::id>();
  size_t ready = 0;
  {
    std::lock_guard lock(mutex_);
    if (stopping_) throw std::runtime_error("the engine is closed");
    for (const TaskRef& task : tasks) {
      task->order = submitted_++;
      task->home = home;
      const auto follow = [&](const TaskRef& earlier) {
        if (!earlier || earlier->done) return;
        earlier->waiting.push_back(task);
        ++task->unfinished;
      };
      for (const TaskRef& input : task->inputs) follow(input);
      if (task->kernel->serial()) follow(std::exchange(newest_of_serial_[task->kernel.get()], task));
      if (task->unfinished > 0) continue;
      MakeReady(task);
      ++ready;
    }
  }
  if (ready == 1) has_work_.notify_one();
  if (ready > 1) has_work_.notify_all();
}

bool Executor::Succeeded(const TaskRef& task) {
  std::lock_guard lock(mutex_);
  return task->done && !task->error;
}

const Frame& Executor::Wait(const TaskRef& task) {
  std::unique_lock lock(mutex_);
  task->awaited = true;
  finished_.wait(lock, [&] { return task->done; });
  if (task->error) std::rethrow_exception(task->error);
  return task->frame;
}

std::unordered_map<uint32_t, double> Executor::TakeSeconds() {
  std::lock_guard lock(mutex_);
  return std::exchange(seconds_, {});
}

void Executor::Stop() {
  {
    std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  has_work_.notify_all();
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
}

void Executor::MakeReady(TaskRef task) {
  const auto place = std::ranges::upper_bound(ready_, task->order, {}, [](const TaskRef& one) { return one->order; });
  ready_.insert(place, std::move(task));
}

// The oldest of this thread's own; else the oldest that is no thread's; else the oldest.
Executor::TaskRef Executor::TakeReady() {
  constexpr ptrdiff_t kLookedAt = 256;
  const auto end = ready_.begin() + std::min(kLookedAt, std::ssize(ready_));
  const auto oldest_of = [&](std::thread::id thread) {
    return std::find_if(ready_.begin(), end, [&](const TaskRef& task) { return *task->home == thread; });
  };
  auto chosen = oldest_of(std::this_thread::get_id());
  if (chosen == end) chosen = oldest_of({});
  if (chosen == end) {
    chosen = ready_.begin();
  } else {
    *(*chosen)->home = std::this_thread::get_id();
  }
  TaskRef task = std::move(*chosen);
  ready_.erase(chosen);
  return task;
}

void Executor::Serve() {
  // This clock is a system call, and stands still while the thread waits. So one reading ends a task and starts the
  // next.
  double charged = CpuSeconds(CLOCK_THREAD_CPUTIME_ID);
  std::unique_lock lock(mutex_);
  for (;;) {
    has_work_.wait(lock, [&] { return stopping_ || !ready_.empty(); });
    // When stopping, a thread that is still running a task will itself see to whatever that makes ready.
    if (ready_.empty()) return;
    TaskRef task = TakeReady();
    const bool stopped = stopping_;
    lock.unlock();
    Run(*task, stopped);
    task->inputs.clear();
    const double now = CpuSeconds(CLOCK_THREAD_CPUTIME_ID);
    lock.lock();

    seconds_[task->account] += now - std::exchange(charged, now);
    task->done = true;
    std::shared_ptr<Kernel> kernel = std::move(task->kernel);
    const auto newest = newest_of_serial_.find(kernel.get());
    if (newest != newest_of_serial_.end() && newest->second == task) newest_of_serial_.erase(newest);
    for (TaskRef& next : task->waiting) {
      if (--next->unfinished == 0) MakeReady(std::move(next));
    }
    task->waiting.clear();
    // This thread takes one of the ready tasks itself.
    if (ready_.size() > 1) has_work_.notify_all();
    if (task->awaited) finished_.notify_all();

    lock.unlock();
    task.reset();
    kernel.reset();
    lock.lock();
  }
}

void Executor::Run(Task& task, bool stopped) {
  try {
    if (stopped) throw std::runtime_error("the engine is closed");
    std::vector<const Frame*> frames;
    for (const TaskRef& input : task.inputs) {
      if (input->error) std::rethrow_exception(input->error);
      frames.push_back(&input->frame);
    }
    task.frame = task.kernel->Run({frames, task.argument, pool_});
  } catch (...) {
    task.error = std::current_exception();
  }
}

}  // namespace framefarm
