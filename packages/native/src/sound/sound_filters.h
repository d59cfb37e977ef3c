// Samples are interleaved. sound.ts describes the settings.

#pragma once

#include <span>
#include <vector>

#include "engine/params.h"

namespace framefarm {

std::vector<float> ResampleSound(const Params& settings, std::span<const float> samples);

std::vector<float> ConvolveSound(std::span<const float> taps, size_t channels, std::span<const float> samples);

}  // namespace framefarm
