// OpenCL 1.2, loaded on first use. Neither its headers nor its library are needed to build or to run.

#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace framefarm::opencl {

struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Device {
  void* id;
  std::string name;
  std::string platform;
  std::string version;
  int compute_units;
  bool cpu;
  // It promises IEEE 754 floats: rounding to nearest, also in division and roots, and denormals.
  bool exact;
};

const std::vector<Device>& Devices();

// The device with that index, if it is exact. -1 asks for the first exact one that is not a CPU, on which our own
// vector code is faster.
std::optional<int> ChooseDevice(int index);

int64_t CompletedReads();

using Handle = std::shared_ptr<void>;
using Argument = std::variant<Handle, int32_t, float>;

// Source code built for one device, with an in-order queue. Threads may share it. Errors are Failures.
class Program {
 public:
  Program(const Device& device, const char* source, const std::string& options);

  Handle Allocate(size_t bytes) const;

  template <typename T>
  Handle Upload(const std::vector<T>& items) const {
    return Upload(std::as_bytes(std::span(items)));
  }

  // Queues at least `items` work items, so the kernel must ignore those beyond.
  void Launch(const char* name, size_t items, std::initializer_list<Argument> arguments) const;

  // Waits for what was queued before.
  void Read(const Handle& buffer, std::span<std::byte> target) const;

 private:
  Handle Upload(std::span<const std::byte> bytes) const;

  Handle context_;
  Handle queue_;
  Handle program_;
};

}  // namespace framefarm::opencl
