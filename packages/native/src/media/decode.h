#pragma once

#include "media/libav.h"

namespace framefarm {

// The decoder's next frame, or null at the end. `read` fills a packet, or returns false when there are no more.
// As in a player, a damaged packet gives no frame and decoding goes on.
template <typename Read>
Owned<AVFrame> DecodeNext(AVCodecContext& decoder, AVPacket& packet, Read&& read) {
  // Some decoders repeat an error for ever instead of ending.
  constexpr int kMostErrorsInARow = 1000;
  auto frame = Own(av_frame_alloc());
  for (int errors = 0; errors < kMostErrorsInARow;) {
    int result = avcodec_receive_frame(&decoder, frame.get());
    if (result >= 0) return frame;
    if (result == AVERROR_EOF) break;
    ++errors;
    if (result == AVERROR(EAGAIN)) {
      const bool more = read(packet);
      if (more) errors = 0;
      result = avcodec_send_packet(&decoder, more ? &packet : nullptr);
    }
    if (result == AVERROR(ENOMEM)) Check(result, "decoding");
    ForgetLibavLog();
  }
  return nullptr;
}

}  // namespace framefarm
