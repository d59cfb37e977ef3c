#pragma once

namespace framefarm {

// The name of the target that kernels are dispatched to, as reported by code compiled for that target.
const char* ActiveVectorTarget();

}  // namespace framefarm
