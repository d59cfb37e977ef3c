// Runs the kernels of plugins, through the C interface in the SDK's framefarm.h.

#include "plugins/kernel_library.h"

#include <dlfcn.h>
#include <framefarm.h>

#include <algorithm>
#include <array>
#include <map>
#include <mutex>

#include "engine/kernel.h"

namespace framefarm {
namespace {

static_assert(FRAMEFARM_OVERRUN == Plane::kOverrun);

using Kernels = std::span<const FramefarmKernel>;

std::mutex libraries_mutex;
std::map<std::string, Kernels> libraries;

Kernels CheckedKernels(const FramefarmLibrary* library) {
  if (!library) throw std::runtime_error("framefarm_library returned NULL");
  const FramefarmAbi ours = FRAMEFARM_ABI;
  if (library->abi.version != ours.version) {
    throw std::runtime_error("it was built for version " + std::to_string(library->abi.version) +
                             " of framefarm.h, and this Framefarm has version " + std::to_string(ours.version));
  }
  if (std::memcmp(&library->abi, &ours, sizeof ours) != 0) {
    throw std::runtime_error("its structs do not have the sizes of framefarm.h; build it without packing options");
  }
  if (!library->kernels) throw std::runtime_error("it lists no kernels");
  const Kernels kernels(library->kernels, library->kernel_count);
  for (const FramefarmKernel& kernel : kernels) {
    if (!kernel.name || !kernel.run) throw std::runtime_error("each kernel needs a name and a run function");
  }
  return kernels;
}

const FramefarmKernel& FindKernel(const std::string& id, const std::string& name) {
  std::lock_guard lock(libraries_mutex);
  if (const auto found = libraries.find(id); found != libraries.end()) {
    for (const FramefarmKernel& kernel : found->second) {
      if (name == kernel.name) return kernel;
    }
  }
  throw std::invalid_argument("no plugin " + id + " with a kernel " + name + " is loaded");
}

FramefarmPlane Describe(const Plane& plane) {
  return {plane.data, plane.stride, plane.width, plane.height, plane.sample_bytes};
}

class PluginKernel : public Kernel {
 public:
  explicit PluginKernel(const Params& params) : kernel_(FindKernel(params["library"].Text(), params["kernel"].Text())) {
    const std::string& id = params["library"].Text();
    label_ = "plugin " + id.substr(0, id.find('#')) + ": kernel " + kernel_.name + ": ";
    for (const Params& p : params["planes"].Items()) {
      shapes_.push_back({p["width"].Int(), p["height"].Int(), p["sampleBytes"].Int(), p["kept"].Bool()});
    }
    std::vector<FramefarmParam> given;
    std::vector<std::vector<uint8_t>> arrays;  // A vector's elements stay where they are when it is moved.
    for (const Params& p : params["params"].Items()) {
      const char* name = p["name"].Text().c_str();
      if (p["text"].present()) {
        given.push_back({name, FRAMEFARM_TEXT, 0, p["text"].Text().c_str(), p["text"].Text().size()});
      } else if (p["array"].present()) {
        const auto& bytes = arrays.emplace_back(p["array"].Array<uint8_t>());
        given.push_back({name, FRAMEFARM_ARRAY, 0, bytes.data(), bytes.size()});
      } else {
        given.push_back({name, FRAMEFARM_NUMBER, p["number"].Number(), nullptr, 0});
      }
    }
    if (kernel_.create) Call([&](char* error) { return kernel_.create(given.data(), given.size(), &state_, error); });
  }

  PluginKernel(const PluginKernel&) = delete;
  PluginKernel& operator=(const PluginKernel&) = delete;

  ~PluginKernel() override {
    if (kernel_.create && kernel_.destroy) kernel_.destroy(state_);
  }

  Frame Run(const Work& work) override {
    Frame frame;
    std::vector<FramefarmPlane> targets;
    for (const Shape& shape : shapes_) {
      frame.push_back(shape.kept ? Kept(work, frame.size(), shape)
                                 : Plane::Allocate(work.pool, shape.width, shape.height, shape.sample_bytes));
      targets.push_back(Describe(frame.back()));
      if (shape.kept) targets.back().data = nullptr;
    }
    std::vector<std::vector<FramefarmPlane>> sources(work.inputs.size());
    std::vector<FramefarmFrame> inputs;
    for (size_t i = 0; i < sources.size(); ++i) {
      for (const Plane& plane : work.input(i)) sources[i].push_back(Describe(plane));
      inputs.push_back({sources[i].data(), sources[i].size()});
    }
    const FramefarmWork described{inputs.data(), inputs.size(), {targets.data(), targets.size()}, work.argument};
    Call([&](char* error) { return kernel_.run(state_, &described, error); });
    return frame;
  }

 private:
  struct Shape {
    int width, height, sample_bytes;
    bool kept;
  };

  const Plane& Kept(const Work& work, size_t index, const Shape& shape) const {
    if (!work.inputs.empty() && index < work.input().size()) {
      const Plane& plane = work.input()[index];
      if (plane.width == shape.width && plane.height == shape.height && plane.sample_bytes == shape.sample_bytes) {
        return plane;
      }
    }
    throw std::invalid_argument(label_ + "a kept plane must have the same size and type in the first input");
  }

  template <typename Function>
  void Call(Function function) const {
    // One byte more than the kernel may fill, so that the text always ends.
    std::array<char, FRAMEFARM_ERROR_SIZE + 1> error{};
    try {
      if (function(error.data()) == 0) return;
    } catch (const std::exception& thrown) {
      throw std::runtime_error(label_ + thrown.what());
    } catch (...) {
      throw std::runtime_error(label_ + "it threw an exception");
    }
    throw std::runtime_error(label_ + (error[0] ? error.data() : "it failed without a message"));
  }

  const FramefarmKernel& kernel_;
  std::string label_;
  std::vector<Shape> shapes_;
  void* state_ = nullptr;
};

const bool kRegistered = RegisterKernel<PluginKernel>("plugin");

}  // namespace

std::vector<std::string> OpenKernelLibrary(const std::string& id, const std::string& path) {
  // Never closed, as a library may have threads, or destructors for ours.
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!handle) throw std::runtime_error(dlerror());
  const auto describe = reinterpret_cast<decltype(&framefarm_library)>(dlsym(handle, "framefarm_library"));
  if (!describe) throw std::runtime_error("it does not define framefarm_library");
  const Kernels kernels = CheckedKernels(describe());

  std::vector<std::string> names;
  for (const FramefarmKernel& kernel : kernels) {
    if (std::ranges::find(names, std::string(kernel.name)) != names.end()) {
      throw std::runtime_error(std::string("it has two kernels named ") + kernel.name);
    }
    names.push_back(kernel.name);
  }
  std::lock_guard lock(libraries_mutex);
  libraries[id] = kernels;
  return names;
}

}  // namespace framefarm
