#include "media/video_cursor.h"

#include <algorithm>

#include "media/decode.h"
#include "media/picture_traits.h"

namespace framefarm {
namespace {

// Containers also flag pictures that refer to others, and a damaged keyframe is patched from the picture before it.
bool StandsAlone(const AVFrame& picture) {
  return (picture.pict_type == AV_PICTURE_TYPE_I || picture.pict_type == AV_PICTURE_TYPE_NONE) && !IsConcealed(picture);
}

}  // namespace

VideoCursor::VideoCursor(const MediaFile& file, int track, const VideoIndex& index, const DecoderChoice& choice)
    : file_(file), track_(track), index_(index), choice_(choice) {}

void VideoCursor::Start(int frame) {
  start_frame_ = next_frame_ = frame;
  if (frame == 0 || !demuxer_) {
    Reopen();
    decoder_ = demuxer_->OpenDecoder(choice_);
    if (frame == 0) return;
    // Decoders learn things from the first packet that later keyframes do not repeat, such as which encoder's
    // bugs to imitate.
    bool first = true;
    const auto read_first = [&](AVPacket& packet) { return std::exchange(first, false) && Read(packet); };
    while (DecodeNext(*decoder_, *packet_, read_first)) {
    }
  }
  avcodec_flush_buffers(decoder_.get());
  MoveTo(index_.pictures[frame]);
}

Owned<AVFrame> VideoCursor::Next(int wanted) {
  for (;;) {
    auto picture = DecodeNext(*decoder_, *packet_, [&](AVPacket& packet) { return Read(packet); });
    if (!picture) return nullptr;
    if (index_.seekable()) {
      if (picture->pts < 0 || picture->pts >= std::ssize(index_.packets)) return nullptr;
      const int frame = index_.frame_of_packet[picture->pts];
      const bool landing = start_frame_ > 0 && next_frame_ == start_frame_;
      // Pictures shown before a keyframe but stored after it may refer to what the seek skipped.
      if (landing && frame < start_frame_) continue;
      if (start_frame_ > 0 && !index_.hashes.empty()) {
        if (frame > wanted) return nullptr;
        if (frame < next_frame_ || HashOf(*picture) != index_.hashes[frame]) continue;
        next_frame_ = frame;
      } else if (frame != next_frame_ || (landing && !StandsAlone(*picture))) {
        return nullptr;
      }
    }
    ++next_frame_;
    return picture;
  }
}

void VideoCursor::Reopen() {
  demuxer_.emplace(file_);
  demuxer_->Select(track_);
  next_packet_ = 0;
  holding_ = false;
}

void VideoCursor::MoveTo(int target) {
  constexpr int kAttempts = 6;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    if (SeekNear(target, attempt)) return;
  }
  // Reading from the first byte is slow, but needs no decoding and cannot go wrong.
  Reopen();
  while (next_packet_ < target && Read(*packet_)) {
  }
}

// Where libav lands is only a suggestion: this succeeds once it reads the very packet that the index has.
bool VideoCursor::SeekNear(int target, int attempt) {
  const auto& packets = index_.packets;
  // By time and by byte in turn, aiming further ahead of the target each round.
  int aim = std::max(0, target - (attempt < 2 ? 0 : attempt < 4 ? 16 : 512));
  const bool by_byte = attempt % 2;
  // Packets that share a container packet have no position of their own; they are found by counting from one that has.
  int anchor = target;
  while (anchor > 0 && (packets[anchor].position < 0 || packets[anchor].position == packets[anchor - 1].position))
    --anchor;
  aim = std::min(aim, anchor);
  while (by_byte && aim > 0 && packets[aim].position < 0) --aim;
  const int64_t time = packets[aim].pts != AV_NOPTS_VALUE ? packets[aim].pts : packets[aim].dts;
  const int64_t place = by_byte ? packets[aim].position : time;
  if (aim == 0 || packets[anchor].position < 0 || place == AV_NOPTS_VALUE ||
      av_seek_frame(&demuxer_->context(), track_, place, by_byte ? AVSEEK_FLAG_BYTE : AVSEEK_FLAG_BACKWARD) < 0) {
    return false;
  }

  int at = anchor;
  while (demuxer_->Read(*packet_)) {
    if (at == anchor && packet_->pos < packets[anchor].position) continue;
    if (at == anchor && packet_->pos != packets[anchor].position) return false;
    if (!IndexedPacket::Of(*packet_).SameBytesAs(packets[at])) return false;
    if (at++ < target) continue;
    next_packet_ = target;
    holding_ = true;
    return true;
  }
  return false;
}

bool VideoCursor::Read(AVPacket& packet) {
  if (!std::exchange(holding_, false) && !demuxer_->Read(packet)) return false;
  if (next_packet_ >= std::ssize(index_.packets) ||
      !IndexedPacket::Of(packet).SameBytesAs(index_.packets[next_packet_])) {
    throw std::runtime_error("the file differs from its index at packet " + std::to_string(next_packet_) +
                             "; was it changed while in use?");
  }
  packet.flags = index_.packets[next_packet_].flags;
  packet.pts = next_packet_++;
  return true;
}

}  // namespace framefarm
