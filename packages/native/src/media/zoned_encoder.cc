#include "media/zoned_encoder.h"

#include <algorithm>

namespace framefarm {
namespace {

bool SameHeader(const AVCodecParameters& a, const AVCodecParameters& b) {
  return a.profile == b.profile && a.level == b.level && a.video_delay == b.video_delay && a.bit_rate == b.bit_rate &&
         std::ranges::equal(std::span(a.extradata, a.extradata_size), std::span(b.extradata, b.extradata_size));
}

}  // namespace

ZonedEncoder::ZonedEncoder(const Params& first, const Params& changes, PacketSink& sink) : sink_(sink) {
  PacketSink& self = *this;
  if (changes.present()) Prepare(changes);
  encoder_.emplace(first, self);
}

void ZonedEncoder::Prepare(const Params& changes) {
  PacketSink& self = *this;
  for (const Params& setting : changes["settings"].Items()) {
    settings_.push_back(setting["encoding"]);
    try {
      const VideoEncoder trial(settings_.back(), self);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(setting["name"].Text() + ": " + error.what());
    }
  }
  for (const Params& start : changes["starts"].Items()) {
    changes_.push_back({start["frame"].Long(), static_cast<size_t>(start["setting"].Int())});
  }
}

void ZonedEncoder::Write(const Frame& frame) {
  if (next_change_ < changes_.size() && changes_[next_change_].frame == frames_) {
    encoder_->Finish();
    stretch_start_ = frames_;
    PacketSink& self = *this;
    encoder_.emplace(settings_.at(changes_[next_change_++].setting), self);
  }
  encoder_->Write(frame);
  ++frames_;
}

int ZonedEncoder::AddStream(const AVCodecParameters& codec, AVRational time_base, const DisplayTags& display) {
  if (!header_) {
    header_ = Own(avcodec_parameters_alloc());
    Check(avcodec_parameters_copy(header_.get(), &codec), "adding a stream");
    stream_ = sink_.AddStream(codec, time_base, display);
  } else if (!SameHeader(*header_, codec)) {
    throw std::runtime_error("one file has one codec header, and these settings need different ones");
  }
  return stream_;
}

void ZonedEncoder::Write(AVPacket& packet) {
  if (!changes_.empty()) {
    packet.pts += stretch_start_;
    // An encoder that gets fewer frames than it may reorder counts its decoding times without that delay.
    packet.dts = packets_++ - header_->video_delay;
  }
  sink_.Write(packet);
}

}  // namespace framefarm
