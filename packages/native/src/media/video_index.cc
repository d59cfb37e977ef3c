#include "media/video_index.h"

#include <algorithm>
#include <optional>

#include "media/decode.h"

extern "C" {
#include <libavutil/adler32.h>
}

namespace framefarm {
namespace {

// How many pictures are decoded to test the order that timestamps predict.
constexpr size_t kTestedPictures = 8;

// Whether each packet holds one picture. VP8 and MPEG-4 have packets that show nothing, and interlaced H.264 and
// MPEG-2 may have a packet for each field.
bool OnePicturePerPacket(const AVCodecParameters& codec) {
  switch (codec.codec_id) {
    case AV_CODEC_ID_H264:
      return codec.field_order == AV_FIELD_PROGRESSIVE;
    case AV_CODEC_ID_HEVC:
    case AV_CODEC_ID_VP9:
    case AV_CODEC_ID_AV1:
    case AV_CODEC_ID_FFV1:
      return true;
    default:
      const AVCodecDescriptor* descriptor = avcodec_descriptor_get(codec.codec_id);
      return descriptor && (descriptor->props & AV_CODEC_PROP_INTRA_ONLY);
  }
}

// The packets that give pictures, in the order of their timestamps; nothing if those cannot be trusted.
std::optional<std::vector<int32_t>> PredictPictures(const std::vector<IndexedPacket>& packets) {
  std::vector<int32_t> order;
  int64_t newest_dts = AV_NOPTS_VALUE;
  for (size_t i = 0; i < packets.size(); ++i) {
    const IndexedPacket& packet = packets[i];
    if (packet.pts == AV_NOPTS_VALUE || (packet.flags & AV_PKT_FLAG_CORRUPT)) return std::nullopt;
    if (packet.dts != AV_NOPTS_VALUE && packet.dts <= std::exchange(newest_dts, packet.dts)) return std::nullopt;
    if (!(packet.flags & AV_PKT_FLAG_DISCARD)) order.push_back(static_cast<int32_t>(i));
  }
  const auto pts = [&](int32_t packet) { return packets[packet].pts; };
  std::ranges::sort(order, {}, pts);
  if (std::ranges::adjacent_find(order, {}, pts) != order.end()) return std::nullopt;
  return order;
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

IndexedVideo IndexVideo(const MediaFile& file, int track, int threads) {
  IndexedVideo video;
  VideoIndex& index = video.index;
  const auto packet = Own(av_packet_alloc());
  {
    Demuxer scan(file);
    scan.Select(track);
    while (scan.Read(*packet)) index.packets.push_back(IndexedPacket::Of(*packet));
  }

  Demuxer demuxer(file);
  AVStream& stream = demuxer.Select(track);
  const auto decoder = demuxer.OpenDecoder(threads);
  auto predicted = OnePicturePerPacket(*stream.codecpar) ? PredictPictures(index.packets) : std::nullopt;
  int64_t sent = 0;
  const auto read = [&](AVPacket& next) {
    if (!demuxer.Read(next)) return false;
    // A picture carries the pts of its packet, so this tells which packet it came from.
    next.pts = sent++;
    return true;
  };
  while (auto picture = DecodeNext(*decoder, *packet, read)) {
    const auto source =
        picture->pts >= 0 && picture->pts < sent ? static_cast<int32_t>(picture->pts) : VideoIndex::kUnknown;
    const size_t n = index.pictures.size();
    index.pictures.push_back(source);
    if (n == 0) video.first_picture = std::move(picture);
    // A file that starts within a group of pictures has packets that cannot be decoded.
    if (predicted && n == 0) predicted->erase(predicted->begin(), std::ranges::find(*predicted, source));
    if (predicted && (n >= predicted->size() || (*predicted)[n] != source)) predicted.reset();
    if (predicted && n + 1 == kTestedPictures) {
      index.pictures = std::move(*predicted);
      break;
    }
  }
  if (!video.first_picture) throw std::runtime_error("track " + std::to_string(track) + " has no picture that decodes");
  video.time_base = stream.time_base;
  video.nominal_rate = av_guess_frame_rate(&demuxer.context(), &stream, nullptr);
  video.sample_aspect = av_guess_sample_aspect_ratio(&demuxer.context(), &stream, video.first_picture.get());
  return video;
}

}  // namespace framefarm
