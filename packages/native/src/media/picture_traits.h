// What the index records about each picture.

#pragma once

#include <cstdint>

#include "media/libav.h"

namespace framefarm {

// Bits of a picture's traits, as PictureTrait in addon.ts. The lowest three are its AVPictureType.
constexpr uint8_t kTypeBits = 7, kRepeatsField = 8, kTopFieldFirst = 16, kInterlaced = 32;

uint8_t TraitsOf(const AVFrame& picture);

// Of its samples, whatever the padding.
uint32_t HashOf(const AVFrame& picture);

// Whether the decoder had to make up part of it.
inline bool IsConcealed(const AVFrame& picture) {
  return picture.decode_error_flags != 0 || (picture.flags & AV_FRAME_FLAG_CORRUPT);
}

}  // namespace framefarm
