#include "engine/kernel.h"

#include <map>

namespace framefarm {
namespace {

// Filled while the addon loads, and only read afterwards.
std::map<std::string, KernelFactory>& Factories() {
  static std::map<std::string, KernelFactory> factories;
  return factories;
}

}  // namespace

bool RegisterKernelFactory(const std::string& name, KernelFactory factory) {
  return Factories().emplace(name, factory).second;
}

std::shared_ptr<Kernel> CreateKernel(const std::string& name, const Params& params) {
  const auto found = Factories().find(name);
  if (found == Factories().end()) throw std::invalid_argument("there is no kernel named " + name);
  return found->second(params);
}

}  // namespace framefarm
