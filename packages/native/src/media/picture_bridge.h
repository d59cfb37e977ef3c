// Pictures between libav and the engine, without a copy where their layout allows.

#pragma once

#include <tuple>

#include "engine/frame.h"
#include "media/libav.h"

namespace framefarm {

// `picture` has a planar format.
Frame FrameOf(Owned<AVFrame> picture, FramePool& pool);

// Planes beyond those of `format`, such as an unwanted alpha, are left out.
Owned<AVFrame> PictureOf(const Frame& frame, AVPixelFormat format);

// Converts pictures to one size and pixel format with swscale, in its mode that gives the same bits on every CPU.
class PictureConverter {
 public:
  struct Target {
    AVPixelFormat format;
    int width;
    int height;
    int scaler = SWS_BICUBIC;
    // When converting from RGB; other conversions keep the picture's own.
    AVColorSpace matrix = AVCOL_SPC_BT470BG;
  };

  explicit PictureConverter(const Target& target) : target_(target) {}

  // Returns the picture itself if it is as wanted already.
  Owned<AVFrame> Convert(Owned<AVFrame> picture);

 private:
  Target target_;
  Owned<SwsContext> context_;
  std::tuple<int, int, int, int, int> configured_for_;
};

// The yuvj formats are the yuv ones with a range, which pictures also state by themselves.
AVPixelFormat WithoutRange(AVPixelFormat format);

}  // namespace framefarm
