#pragma once

#include <map>
#include <string>

namespace framefarm {

// By name, the versions of the loaded libraries that make pixels, sound or packets. One that is not loaded is left out.
std::map<std::string, std::string> LibraryVersions();

}  // namespace framefarm
