#pragma once

#include <cstdint>
#include <vector>

#include "media/libav.h"

namespace framefarm {

// The quantiser scale of each macroblock of one picture, row after row.
struct Quantisers {
  int columns = 0;
  std::vector<uint8_t> scales;
};

// Decodes MPEG-1 or MPEG-2 for its quantisers alone, which takes much less work than the pictures do.
class QuantiserDecoder {
 public:
  QuantiserDecoder(const AVStream& stream, int threads);

  // Packets come in file order. The result is empty for one that gives no picture.
  Quantisers Decode(const AVPacket& packet);

 private:
  Owned<AVCodecContext> decoder_;
  Owned<AVFrame> picture_ = Own(av_frame_alloc());
};

}  // namespace framefarm
