#include "media/video_index.h"

#include <algorithm>
#include <optional>

#include "media/decode.h"
#include "media/packet_scan.h"
#include "media/picture_traits.h"

extern "C" {
#include <libavutil/adler32.h>
}

namespace framefarm {
namespace {

// How many pictures are decoded to test the order that headers predict.
constexpr size_t kTestedPictures = 8;

// Decodes a track from its first byte, and tells which packet each picture came from.
class LinearDecode {
 public:
  LinearDecode(const MediaFile& file, int track, const DecoderChoice& choice) : demuxer_(file) {
    demuxer_.Select(track);
    decoder_ = demuxer_.OpenDecoder(choice);
  }

  Owned<AVFrame> Next() {
    return DecodeNext(*decoder_, *packet_, [&](AVPacket& next) {
      if (!demuxer_.Read(next)) return false;
      // A picture carries the pts of its packet.
      next.pts = sent_++;
      return true;
    });
  }

  int32_t PacketOf(const AVFrame& picture) const {
    return picture.pts >= 0 && picture.pts < sent_ ? static_cast<int32_t>(picture.pts) : VideoIndex::kUnknown;
  }

 private:
  Demuxer demuxer_;
  Owned<AVCodecContext> decoder_;
  Owned<AVPacket> packet_ = Own(av_packet_alloc());
  int64_t sent_ = 0;
};

// Nothing if the first pictures belie the order that the scan predicts.
std::optional<IndexedVideo> FromHeaders(const PacketScan& scan, LinearDecode decode) {
  IndexedVideo video;
  std::vector<int32_t>& order = video.index.pictures = *scan.order;
  // Streams contradict themselves, above all about field order; the decoder then has the last word.
  uint8_t disputed = 0;
  for (size_t n = 0; n < kTestedPictures; ++n) {
    auto picture = decode.Next();
    if (!picture && n > 0 && n == order.size()) break;
    if (!picture || IsConcealed(*picture)) return std::nullopt;
    const int32_t packet = decode.PacketOf(*picture);
    // A file that starts within a group of pictures has packets that cannot be decoded.
    if (n == 0) order.erase(order.begin(), std::ranges::find(order, packet));
    if (n >= order.size() || order[n] != packet) return std::nullopt;
    disputed |= (TraitsOf(*picture) ^ scan.parsed[packet].traits) & scan.parsed[packet].known_traits & ~kTypeBits;
    if (n == 0) video.first_picture = std::move(picture);
  }
  const ParsedPacket& first = scan.parsed[order[0]];
  const uint8_t usual = TraitsOf(*video.first_picture);
  for (const int32_t packet : order) {
    const ParsedPacket& parsed = scan.parsed[packet];
    const bool resized = parsed.width != first.width || parsed.height != first.height;
    if (resized && !video.resized_at) video.resized_at = static_cast<int>(video.traits.size());
    const uint8_t known = parsed.known_traits & ~disputed;
    video.traits.push_back((parsed.traits & known) | (usual & ~known));
  }
  return video;
}

IndexedVideo FromPictures(LinearDecode decode, bool stop_at_damage) {
  IndexedVideo video;
  while (auto picture = decode.Next()) {
    video.damaged |= IsConcealed(*picture);
    if (video.damaged && stop_at_damage) break;
    const AVFrame& first = video.first_picture ? *video.first_picture : *picture;
    const bool resized = picture->width != first.width || picture->height != first.height;
    if (resized && !video.resized_at) video.resized_at = static_cast<int>(video.traits.size());
    video.index.pictures.push_back(decode.PacketOf(*picture));
    video.index.hashes.push_back(HashOf(*picture));
    video.traits.push_back(TraitsOf(*picture));
    if (!video.first_picture) video.first_picture = std::move(picture);
  }
  return video;
}

}  // namespace

IndexedPacket IndexedPacket::Of(const AVPacket& packet) {
  const int end = std::min(packet.size, 256);
  const auto checksum = av_adler32_update(av_adler32_update(1, packet.data, end), packet.data + packet.size - end, end);
  return {
      packet.pts, packet.dts, packet.pos, packet.size, checksum, packet.flags, static_cast<int32_t>(packet.duration)};
}

void VideoIndex::Link() {
  frame_of_packet.assign(packets.size(), kUnknown);
  for (size_t n = 0; n < pictures.size(); ++n) {
    const auto packet = static_cast<size_t>(pictures[n]);
    if (packet >= packets.size() || frame_of_packet[packet] != kUnknown) return frame_of_packet.clear();
    frame_of_packet[packet] = static_cast<int32_t>(n);
  }
}

IndexedVideo IndexVideo(const MediaFile& file, int track, DecoderChoice decoder, bool thorough) {
  PacketScan scan = ScanPackets(file, track);
  std::optional<IndexedVideo> video;
  if (scan.order && !thorough) video = FromHeaders(scan, {file, track, decoder});
  if (!video && !scan.damaged) video = FromPictures({file, track, decoder}, true);
  if (!video || video->damaged) {
    decoder.threads = 1;
    video = FromPictures({file, track, decoder}, false);
    video->damaged = true;
  }
  if (!video->first_picture)
    throw std::runtime_error("track " + std::to_string(track) + " has no picture that decodes");
  video->index.packets = std::move(scan.packets);
  return std::move(*video);
}

}  // namespace framefarm
