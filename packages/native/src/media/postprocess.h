#pragma once

#include <string>

namespace framefarm {

// Why libpostproc cannot run these filters; empty if it can.
std::string PostprocessingProblem(const std::string& filters);

}  // namespace framefarm
