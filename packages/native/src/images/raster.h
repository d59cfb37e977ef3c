// Uncompressed pictures: raw files, and BMP with AviSynth's extension to YUV.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "images/image_file.h"

namespace framefarm {

// Plane after plane, and row after row.
struct Raster {
  static Raster From(const Params& params, int width, int height);

  // The result points into `bytes`.
  Owned<AVFrame> View(std::span<const uint8_t> bytes) const;
  void Append(const AVFrame& picture, std::vector<uint8_t>& bytes) const;

  AVPixelFormat format;
  int width;
  int height;
  int row_alignment;
  bool bottom_up;
  size_t offset = 0;
};

// The layout of a BMP that AviSynth reads by itself. The header of 4:1:1 is that of 4:2:0, so `wanted` decides.
std::optional<Raster> BitmapRaster(const ImageFile& file, AVPixelFormat wanted);

}  // namespace framefarm
