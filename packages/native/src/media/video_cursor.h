#pragma once

#include <optional>

#include "media/video_index.h"

namespace framefarm {

// One demuxer and decoder, at some place in a track. It checks every packet and picture against the index.
class VideoCursor {
 public:
  VideoCursor(const MediaFile& file, int track, const VideoIndex& index, const DecoderChoice& choice);

  // The frame that `Next` gives.
  int next_frame() const { return next_frame_; }

  // Starts decoding at the packet of `frame`, which is 0 or a keyframe.
  void Start(int frame);

  // The next picture that is known to be right, on the way to frame `wanted`. Null if the decoder did not give what
  // the index expects; `Start` is then needed again.
  Owned<AVFrame> Next(int wanted);

 private:
  void Reopen();
  void MoveTo(int target);
  bool SeekNear(int target, int attempt);
  bool Read(AVPacket& packet);

  const MediaFile& file_;
  const int track_;
  const VideoIndex& index_;
  const DecoderChoice& choice_;
  std::optional<Demuxer> demuxer_;
  Owned<AVCodecContext> decoder_;
  Owned<AVPacket> packet_ = Own(av_packet_alloc());
  bool holding_ = false;  // `packet_` is the packet `next_packet_`, read but not yet decoded.
  int next_packet_ = 0;
  int start_frame_ = 0;
  int next_frame_ = 0;
};

}  // namespace framefarm
