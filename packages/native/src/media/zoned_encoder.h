#pragma once

#include <optional>
#include <vector>

#include "media/encoders.h"

namespace framefarm {

// Encodes one video stream whose settings change at given frames. Each stretch has an encoder of its own, so it starts
// on a keyframe. All must give one codec header; the constructor tries each, and throws if they do not.
class ZonedEncoder : PacketSink {
 public:
  // `changes` is absent, or as EncodingChanges in kernels.ts.
  ZonedEncoder(const Params& first, const Params& changes, PacketSink& sink);

  void Write(const Frame& frame);
  void Finish() override { encoder_->Finish(); }

 private:
  struct Change {
    int64_t frame;
    size_t setting;
  };

  void Prepare(const Params& changes);

  int AddStream(const AVCodecParameters& codec, AVRational time_base, const DisplayTags& display) override;
  void AddFrameTimes(std::span<const double> seconds) override { sink_.AddFrameTimes(seconds); }
  void Start() override {}
  void Write(AVPacket& packet) override;

  PacketSink& sink_;
  std::vector<Params> settings_;
  std::vector<Change> changes_;
  size_t next_change_ = 0;
  Owned<AVCodecParameters> header_;
  int stream_ = 0;
  int64_t frames_ = 0;
  int64_t packets_ = 0;
  int64_t stretch_start_ = 0;
  std::optional<VideoEncoder> encoder_;
};

}  // namespace framefarm
