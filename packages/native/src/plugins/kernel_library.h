#pragma once

#include <string>
#include <vector>

namespace framefarm {

// Loads a plugin's shared library for the rest of the process, and returns the names of its kernels. The "plugin"
// kernel finds it by `id`, whose part before any '#' names it in messages.
std::vector<std::string> OpenKernelLibrary(const std::string& id, const std::string& path);

}  // namespace framefarm
