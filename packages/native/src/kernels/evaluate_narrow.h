#pragma once

#include "engine/kernel.h"
#include "kernels/register_program.h"

namespace framefarm {

// Runs a program whose values are all 16-bit integers. The result is divided by 2 ** shift, rounded and clamped.
void EvaluateNarrow(const RegisterProgram& program, const Work& work, int shift, int peak, const Plane& target);

}  // namespace framefarm
