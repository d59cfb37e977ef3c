#include "opencl/runtime.h"

#include <dlfcn.h>

#include <atomic>
#include <map>
#include <mutex>

namespace framefarm::opencl {
namespace {

// Numbers from the OpenCL specification.
constexpr uint32_t kPlatformName = 0x902, kDeviceType = 0x1000, kComputeUnits = 0x1002, kFloatConfig = 0x101B,
                   kDeviceName = 0x102B, kDeviceVersion = 0x102F, kBuildLog = 0x1183;
constexpr uint64_t kCpuType = 2, kAllTypes = 0xFFFFFFFF;
constexpr uint64_t kDenormals = 1, kRoundToNearest = 4, kRoundedDivideAndRoot = 128;
constexpr uint64_t kReadWrite = 1, kCopyHostMemory = 32;

// Drivers choose the size of a work group among the divisors of the number of items.
constexpr size_t kItemMultiple = 256;

void* Library() {
  static void* const library = dlopen("libOpenCL.so.1", RTLD_NOW | RTLD_LOCAL);
  return library;
}

template <typename Signature>
struct Function {
  template <typename... Arguments>
  auto operator()(Arguments... arguments) const {
    void* address = Library() ? dlsym(Library(), name) : nullptr;
    if (!address) throw Failure(std::string("there is no ") + name);
    return reinterpret_cast<Signature*>(address)(arguments...);
  }

  void Check(int32_t status) const {
    if (status != 0) throw Failure(std::string(name) + " gave error " + std::to_string(status));
  }

  template <typename... Arguments>
  void Require(Arguments... arguments) const {
    Check((*this)(arguments...));
  }

  const char* name;
};

using Id = void*;
using Release = Function<int32_t(Id)>;
using Query = Function<int32_t(Id, uint32_t, size_t, void*, size_t*)>;

constexpr Function<int32_t(uint32_t, Id*, uint32_t*)> kGetPlatforms{"clGetPlatformIDs"};
constexpr Function<int32_t(Id, uint64_t, uint32_t, Id*, uint32_t*)> kGetDevices{"clGetDeviceIDs"};
constexpr Query kPlatformInfo{"clGetPlatformInfo"}, kDeviceInfo{"clGetDeviceInfo"};
constexpr Function<Id(const intptr_t*, uint32_t, const Id*, void*, void*, int32_t*)> kCreateContext{"clCreateContext"};
constexpr Function<Id(Id, Id, uint64_t, int32_t*)> kCreateQueue{"clCreateCommandQueue"};
constexpr Function<Id(Id, uint32_t, const char**, const size_t*, int32_t*)> kCreateProgram{"clCreateProgramWithSource"};
constexpr Function<int32_t(Id, uint32_t, const Id*, const char*, void*, void*)> kBuild{"clBuildProgram"};
constexpr Function<int32_t(Id, Id, uint32_t, size_t, void*, size_t*)> kBuildInfo{"clGetProgramBuildInfo"};
constexpr Function<Id(Id, uint64_t, size_t, const void*, int32_t*)> kCreateBuffer{"clCreateBuffer"};
constexpr Function<Id(Id, const char*, int32_t*)> kCreateKernel{"clCreateKernel"};
constexpr Function<int32_t(Id, uint32_t, size_t, const void*)> kSetArgument{"clSetKernelArg"};
constexpr Function<int32_t(Id, Id, uint32_t, const size_t*, const size_t*, const size_t*, uint32_t, const Id*, Id*)>
    kEnqueueKernel{"clEnqueueNDRangeKernel"};
constexpr Function<int32_t(Id, Id, uint32_t, size_t, size_t, void*, uint32_t, const Id*, Id*)> kEnqueueRead{
    "clEnqueueReadBuffer"};
constexpr Release kReleaseContext{"clReleaseContext"}, kReleaseQueue{"clReleaseCommandQueue"},
    kReleaseProgram{"clReleaseProgram"}, kReleaseBuffer{"clReleaseMemObject"}, kReleaseKernel{"clReleaseKernel"};

template <typename Signature, typename... Arguments>
Handle Create(const Function<Signature>& create, Release release, Arguments... arguments) {
  int32_t status = 0;
  const Id id = create(arguments..., &status);
  create.Check(status);
  return {id, release};
}

template <typename Getter, typename... Arguments>
std::string Text(const Getter& get, Arguments... arguments) {
  size_t size = 0;
  get.Require(arguments..., size_t{0}, nullptr, &size);
  std::string text(size, '\0');
  get.Require(arguments..., size, text.data(), nullptr);
  return text.c_str();
}

template <typename T>
T Number(Id device, uint32_t key) {
  T value = 0;
  kDeviceInfo.Require(device, key, sizeof value, &value, nullptr);
  return value;
}

// Having none to list is an error in OpenCL.
template <typename Getter, typename... Arguments>
std::vector<Id> List(const Getter& get, Arguments... arguments) {
  uint32_t count = 0;
  if (get(arguments..., 0u, nullptr, &count) != 0 || count == 0) return {};
  std::vector<Id> ids(count);
  if (get(arguments..., count, ids.data(), nullptr) != 0) return {};
  return ids;
}

std::vector<Device> FindDevices() {
  std::vector<Device> devices;
  if (!Library()) return devices;
  constexpr uint64_t kExact = kDenormals | kRoundToNearest | kRoundedDivideAndRoot;
  for (const Id platform : List(kGetPlatforms)) {
    for (const Id id : List(kGetDevices, platform, kAllTypes)) {
      try {
        devices.push_back({id, Text(kDeviceInfo, id, kDeviceName), Text(kPlatformInfo, platform, kPlatformName),
                           Text(kDeviceInfo, id, kDeviceVersion), static_cast<int>(Number<uint32_t>(id, kComputeUnits)),
                           (Number<uint64_t>(id, kDeviceType) & kCpuType) != 0,
                           (Number<uint64_t>(id, kFloatConfig) & kExact) == kExact});
      } catch (const Failure&) {
        // One broken driver must not hide the devices of the others.
      }
    }
  }
  return devices;
}

// A context takes much of a GPU's memory, so programs share it.
Handle ContextOf(const Device& device) {
  static std::mutex mutex;
  static std::map<Id, std::weak_ptr<void>> contexts;
  const std::lock_guard lock(mutex);
  Handle context = contexts[device.id].lock();
  if (!context) context = Create(kCreateContext, kReleaseContext, nullptr, 1u, &device.id, nullptr, nullptr);
  contexts[device.id] = context;
  return context;
}

std::atomic<int64_t> reads = 0;

}  // namespace

const std::vector<Device>& Devices() {
  static const std::vector<Device> devices = FindDevices();
  return devices;
}

std::optional<int> ChooseDevice(int index) {
  for (int i = 0; i < std::ssize(Devices()); ++i) {
    if (Devices()[i].exact && (index < 0 ? !Devices()[i].cpu : i == index)) return i;
  }
  return std::nullopt;
}

int64_t CompletedReads() { return reads; }

Program::Program(const Device& device, const char* source, const std::string& options)
    : context_(ContextOf(device)),
      queue_(Create(kCreateQueue, kReleaseQueue, context_.get(), device.id, uint64_t{0})),
      program_(Create(kCreateProgram, kReleaseProgram, context_.get(), 1u, &source, nullptr)) {
  const std::string all = "-w -cl-fp32-correctly-rounded-divide-sqrt " + options;
  if (kBuild(program_.get(), 1u, &device.id, all.c_str(), nullptr, nullptr) != 0) {
    throw Failure("the program does not build: " + Text(kBuildInfo, program_.get(), device.id, kBuildLog));
  }
}

Handle Program::Allocate(size_t bytes) const {
  return Create(kCreateBuffer, kReleaseBuffer, context_.get(), kReadWrite, bytes, nullptr);
}

Handle Program::Upload(std::span<const std::byte> bytes) const {
  if (bytes.empty()) return Allocate(1);
  return Create(kCreateBuffer, kReleaseBuffer, context_.get(), kReadWrite | kCopyHostMemory, bytes.size(),
                bytes.data());
}

void Program::Launch(const char* name, size_t items, std::initializer_list<Argument> arguments) const {
  // Arguments are part of a kernel object, so threads cannot share one.
  const Handle kernel = Create(kCreateKernel, kReleaseKernel, program_.get(), name);
  uint32_t index = 0;
  const auto set = [&](auto value) { kSetArgument.Require(kernel.get(), index++, sizeof value, &value); };
  for (const Argument& argument : arguments) {
    if (const auto* buffer = std::get_if<Handle>(&argument)) set(buffer->get());
    if (const auto* integer = std::get_if<int32_t>(&argument)) set(*integer);
    if (const auto* real = std::get_if<float>(&argument)) set(*real);
  }
  const size_t size = (items + kItemMultiple - 1) / kItemMultiple * kItemMultiple;
  kEnqueueKernel.Require(queue_.get(), kernel.get(), 1u, nullptr, &size, nullptr, 0u, nullptr, nullptr);
}

void Program::Read(const Handle& buffer, std::span<std::byte> target) const {
  kEnqueueRead.Require(queue_.get(), buffer.get(), 1u, size_t{0}, target.size(), target.data(), 0u, nullptr, nullptr);
  ++reads;
}

}  // namespace framefarm::opencl
