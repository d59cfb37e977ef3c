// The colours of images, which unlike those of video are always full range.

#pragma once

#include "media/libav.h"

namespace framefarm {

bool IsYuv(int format);

// Black, with a buffer of its own.
Owned<AVFrame> BlankPicture(AVPixelFormat format, int width, int height);

// A copy in `format`: planar RGB or grey of any depth, or YUV that has the picture's samples in another layout.
// Depths are scaled so that white stays white, grey is BT.709 luminance, and a missing alpha is opaque.
Owned<AVFrame> ConvertImage(const AVFrame& picture, AVPixelFormat format);

// From 8-bit planar RGB to the full-range BT.601 4:2:0 of JPEG.
Owned<AVFrame> ToJfif(const AVFrame& rgb);

// From 8-bit grey to one bit a pixel, set where it is dark.
Owned<AVFrame> ToInk(const AVFrame& grey);

}  // namespace framefarm
