#pragma once

#include <span>

#include "media/display_tags.h"
#include "media/libav.h"

namespace framefarm {

// Where encoded packets go: a container, or a packet file on its way to the stitcher.
class PacketSink {
 public:
  virtual ~PacketSink() = default;

  // Returns the stream's index. `time_base` is one frame or one sample.
  virtual int AddStream(const AVCodecParameters& codec, AVRational time_base, const DisplayTags& display) = 0;
  // For a variable rate: the second at which each of the next frames starts, and the last of them ends. Packets still
  // count frames. The first call comes before the picture's stream is added.
  virtual void AddFrameTimes(std::span<const double> seconds) = 0;
  virtual void Start() = 0;
  virtual void Write(AVPacket& packet) = 0;
  virtual void Finish() = 0;
};

// From `path`, `format` (a libav muxer, or "packets") and the muxer's `options`.
std::unique_ptr<PacketSink> OpenSink(const Params& params);

}  // namespace framefarm
