#pragma once

#include "media/libav.h"

namespace framefarm {

// Copies the samples if the two formats differ only in how they are laid out, and returns whether they do. For some
// such pairs, like BGRA and planar RGBA, swscale goes by way of YUV and changes the colours. A missing alpha is opaque.
bool Repack(const AVFrame& from, AVFrame& to);

}  // namespace framefarm
