#pragma once

#include <array>

#include "media/libav.h"

namespace framefarm {

// How to show a picture, in the units of DisplayTags in kernels.ts. Zero is unknown.
struct DisplayTags {
  static DisplayTags From(const Params& params);

  // As side data, which muxers write where their container has a place for it.
  void AttachRotation(AVStream& stream) const;
  void AttachHdr(AVStream& stream) const;

  int rotation = 0;
  bool mirrored = false;
  std::array<int, 8> chromaticities{};
  int min_luminance = 0;
  int max_luminance = 0;
  int max_content_light = 0;
  int max_average_light = 0;
};

}  // namespace framefarm
