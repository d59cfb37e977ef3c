#include "engine/executor.h"

#include <algorithm>

#include "bindings/bindings.h"

namespace framefarm {
namespace {

// JavaScript holds tasks and kernels by number, and frees them itself: the garbage collector never frees pixels.
template <typename T>
class HandleTable {
 public:
  Napi::Number Add(Napi::Env env, std::shared_ptr<T> item) {
    if (free_.empty()) {
      free_.push_back(items_.size());
      items_.emplace_back();
    }
    const size_t handle = free_.back();
    free_.pop_back();
    items_[handle] = std::move(item);
    return Napi::Number::New(env, static_cast<double>(handle));
  }

  const std::shared_ptr<T>& Get(const Napi::Value& handle) const { return items_[IndexOf(handle)]; }

  void Release(const Napi::Value& handle) {
    free_.push_back(IndexOf(handle));
    items_[free_.back()].reset();
  }

 private:
  size_t IndexOf(const Napi::Value& handle) const {
    const size_t index = handle.As<Napi::Number>().Uint32Value();
    if (index >= items_.size() || !items_[index]) throw std::invalid_argument("that handle was released");
    return index;
  }

  std::vector<std::shared_ptr<T>> items_;
  std::vector<size_t> free_;
};

// Waits on one of Node's worker threads, so that the event loop stays free.
class Waiter : public Napi::AsyncWorker {
 public:
  Waiter(Napi::Env env, std::shared_ptr<Executor> executor, Executor::TaskRef task)
      : AsyncWorker(env), deferred_(env), executor_(std::move(executor)), task_(std::move(task)) {}

  Napi::Promise promise() const { return deferred_.Promise(); }

 private:
  void Execute() override { executor_->Wait(std::exchange(task_, nullptr)); }
  void OnOK() override { deferred_.Resolve(Env().Undefined()); }
  void OnError(const Napi::Error& error) override { deferred_.Reject(error.Value()); }

  Napi::Promise::Deferred deferred_;
  std::shared_ptr<Executor> executor_;
  Executor::TaskRef task_;
};

struct ChargedKernel {
  std::shared_ptr<Kernel> kernel;
  uint32_t account = 0;
};

template <clockid_t kClock>
Napi::Value ReadClock(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), CpuSeconds(kClock));
}

class ExecutorObject : public Napi::ObjectWrap<ExecutorObject> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(
        env, "Executor",
        {InstanceMethod<&ExecutorObject::NewKernel>("createKernel"),
         InstanceMethod<&ExecutorObject::ReleaseKernel>("releaseKernel"),
         InstanceMethod<&ExecutorObject::Charge>("charge"), InstanceMethod<&ExecutorObject::TakeSeconds>("takeSeconds"),
         InstanceMethod<&ExecutorObject::Submit>("submit"), InstanceMethod<&ExecutorObject::Release>("release"),
         InstanceMethod<&ExecutorObject::Hold>("hold"), InstanceMethod<&ExecutorObject::Flush>("flush"),
         InstanceMethod<&ExecutorObject::Succeeded>("succeeded"), InstanceMethod<&ExecutorObject::Wait>("wait"),
         InstanceMethod<&ExecutorObject::Read>("read"), InstanceMethod<&ExecutorObject::BytesInUse>("bytesInUse"),
         InstanceMethod<&ExecutorObject::Close>("close")});
  }

  explicit ExecutorObject(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        executor_(std::make_shared<Executor>(info[0].As<Napi::Number>().Int32Value(),
                                             info[1].As<Napi::Number>().Int64Value())) {}

 private:
  Napi::Value NewKernel(const Napi::CallbackInfo& info) {
    auto charged = std::make_shared<ChargedKernel>();
    charged->kernel = CreateKernel(info[0].As<Napi::String>(), ParamsOf(info[1]));
    return kernels_.Add(info.Env(), std::move(charged));
  }

  void ReleaseKernel(const Napi::CallbackInfo& info) { kernels_.Release(info[0]); }

  void Charge(const Napi::CallbackInfo& info) {
    kernels_.Get(info[0])->account = info[1].As<Napi::Number>().Uint32Value();
  }

  Napi::Value TakeSeconds(const Napi::CallbackInfo& info) {
    auto entries = Napi::Array::New(info.Env());
    for (const auto& [account, seconds] : executor_->TakeSeconds()) {
      auto entry = Napi::Object::New(info.Env());
      entry["account"] = Napi::Number::New(info.Env(), account);
      entry["seconds"] = Napi::Number::New(info.Env(), seconds);
      entries[entries.Length()] = entry;
    }
    return entries;
  }

  Napi::Value Submit(const Napi::CallbackInfo& info) {
    inputs_.clear();
    for (size_t i = 2; i < info.Length(); ++i) inputs_.push_back(tasks_.Get(info[i]));
    const int64_t argument = info[1].As<Napi::Number>().Int64Value();
    const ChargedKernel& charged = *kernels_.Get(info[0]);
    auto task = Executor::NewTask(charged.kernel, inputs_, argument, charged.account);
    inputs_.clear();
    held_.push_back(task);
    if (!holding_) Flush(info);
    return tasks_.Add(info.Env(), std::move(task));
  }

  void Hold(const Napi::CallbackInfo&) { holding_ = true; }

  void Flush(const Napi::CallbackInfo&) {
    holding_ = false;
    if (held_.empty()) return;
    executor_->Submit(held_);
    held_.clear();
  }

  Napi::Value Succeeded(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), executor_->Succeeded(tasks_.Get(info[0])));
  }

  void Release(const Napi::CallbackInfo& info) { tasks_.Release(info[0]); }

  Napi::Value Wait(const Napi::CallbackInfo& info) {
    Flush(info);
    auto* waiter = new Waiter(info.Env(), executor_, tasks_.Get(info[0]));  // Deletes itself.
    waiter->Queue();
    return waiter->promise();
  }

  Napi::Value Read(const Napi::CallbackInfo& info) {
    Flush(info);
    auto planes = Napi::Array::New(info.Env());
    for (const Plane& plane : executor_->Wait(tasks_.Get(info[0]))) {
      const size_t row = plane.RowBytes(0).size();
      auto bytes = Napi::Uint8Array::New(info.Env(), row * plane.height);
      for (int y = 0; y < plane.height; ++y) std::ranges::copy(plane.RowBytes(y), bytes.Data() + y * row);
      planes[planes.Length()] = bytes;
    }
    return planes;
  }

  Napi::Value BytesInUse(const Napi::CallbackInfo& info) {
    return Napi::Number::New(info.Env(), static_cast<double>(executor_->pool().bytes_in_use()));
  }

  void Close(const Napi::CallbackInfo&) {
    executor_->Stop();
    held_ = {};
    tasks_ = {};
    kernels_ = {};
  }

  std::shared_ptr<Executor> executor_;
  HandleTable<ChargedKernel> kernels_;
  HandleTable<Executor::Task> tasks_;
  std::vector<Executor::TaskRef> inputs_;  // Of one call; kept for its memory.
  std::vector<Executor::TaskRef> held_;
  bool holding_ = false;
};

}  // namespace

void BindExecutor(Napi::Env env, Napi::Object exports) {
  exports["Executor"] = ExecutorObject::Class(env);
  exports["threadCpuSeconds"] = Napi::Function::New(env, ReadClock<CLOCK_THREAD_CPUTIME_ID>);
  exports["processCpuSeconds"] = Napi::Function::New(env, ReadClock<CLOCK_PROCESS_CPUTIME_ID>);
}

}  // namespace framefarm
