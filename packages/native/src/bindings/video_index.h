#pragma once

#include "bindings/bindings.h"

namespace framefarm {

// `indexVideo` in addon.ts.
Napi::Value IndexVideoTrack(const Napi::CallbackInfo& info);

}  // namespace framefarm
