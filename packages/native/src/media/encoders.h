#pragma once

#include <optional>

#include "engine/frame.h"
#include "media/packet_sink.h"
#include "media/picture_bridge.h"
#include "media/scene_detector.h"

namespace framefarm {

// A libav encoder that writes to a stream of a sink.
class Encoder {
 protected:
  Encoder(const Params& params, PacketSink& sink);

  void Open(const Params& params, const DisplayTags& display = {});
  // Null ends the stream.
  void Encode(const AVFrame* frame);

  Owned<AVCodecContext> context_;

 private:
  PacketSink& sink_;
  Owned<AVPacket> packet_ = Own(av_packet_alloc());
  int stream_ = 0;
};

class VideoEncoder : Encoder {
 public:
  VideoEncoder(const Params& params, PacketSink& sink);
  ~VideoEncoder();

  void Write(const Frame& frame);
  void Finish() { Encode(nullptr); }

 private:
  Owned<AVFrame> ConvertFields(const AVFrame& picture);

  AVPixelFormat input_format_;
  AVColorSpace input_matrix_;
  AVColorRange input_range_;
  PictureConverter converter_;
  // Present where converting whole frames would mix the chroma of two fields.
  std::optional<PictureConverter> field_converter_;
  std::optional<SceneDetector> scenes_;
  bool codes_fields_;
  int64_t frames_ = 0;
};

class AudioEncoder : Encoder {
 public:
  AudioEncoder(const Params& params, PacketSink& sink);

  // Interleaved samples, any number of them.
  void Write(std::span<const uint8_t> samples);
  void Finish();

 private:
  Owned<AVFrame> NewFrame(int samples) const;
  void Convert(const uint8_t* samples, int count);
  void Drain(bool to_the_end);

  size_t input_bytes_per_sample_;
  Owned<SwrContext> converter_;
  Owned<AVAudioFifo> queue_;
  int64_t samples_ = 0;
};

}  // namespace framefarm
