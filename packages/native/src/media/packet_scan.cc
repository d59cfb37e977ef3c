#include "media/packet_scan.h"

#include <algorithm>

#include "media/picture_traits.h"

namespace framefarm {
namespace {

bool IsMpeg2(AVCodecID codec) { return codec == AV_CODEC_ID_MPEG2VIDEO || codec == AV_CODEC_ID_MPEG1VIDEO; }

// FFV1 carries only the state of its entropy coder from picture to picture.
bool IsIntraOnly(AVCodecID codec) {
  const AVCodecDescriptor* descriptor = avcodec_descriptor_get(codec);
  return codec == AV_CODEC_ID_FFV1 || (descriptor && (descriptor->props & AV_CODEC_PROP_INTRA_ONLY));
}

// Others, such as VP8, VC-1 and MPEG-4, have packets that show nothing.
bool ShowsEveryPacket(AVCodecID codec) {
  return codec == AV_CODEC_ID_H264 || codec == AV_CODEC_ID_HEVC || codec == AV_CODEC_ID_VP9 ||
         codec == AV_CODEC_ID_AV1 || IsIntraOnly(codec);
}

class HeaderParser {
 public:
  explicit HeaderParser(const AVCodecParameters& codec) : intra_only_(IsIntraOnly(codec.codec_id)) {
    const AVCodecID id = codec.codec_id;
    if (!IsMpeg2(id) && id != AV_CODEC_ID_H264 && id != AV_CODEC_ID_HEVC && id != AV_CODEC_ID_VP9 &&
        id != AV_CODEC_ID_AV1) {
      return;
    }
    Check(avcodec_parameters_to_context(context_.get(), &codec), "opening the parser");
    parser_.reset(av_parser_init(id));
    if (parser_) parser_->flags |= PARSER_FLAG_COMPLETE_FRAMES;
  }

  // False once a packet has held something other than one whole picture.
  bool regular() const { return regular_; }

  ParsedPacket Parse(const AVPacket& packet) {
    if (!parser_) {
      const bool alone = intra_only_ || (packet.flags & AV_PKT_FLAG_KEY);
      return {static_cast<uint8_t>(alone ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_P), kTypeBits};
    }
    uint8_t* data = nullptr;
    int size = 0;
    av_parser_parse2(parser_.get(), context_.get(), &data, &size, packet.data, packet.size, packet.pts, packet.dts, 0);
    ParsedPacket parsed{static_cast<uint8_t>(parser_->pict_type & kTypeBits), kTypeBits, parser_->width,
                        parser_->height};
    if (IsMpeg2(context_->codec_id)) ReadMpeg2Flags(packet, parsed);
    if (context_->codec_id == AV_CODEC_ID_H264) ReadH264Flags(parsed);
    return parsed;
  }

 private:
  void ReadH264Flags(ParsedPacket& parsed) {
    const AVPictureStructure structure = parser_->picture_structure;
    regular_ &= structure != AV_PICTURE_STRUCTURE_TOP_FIELD && structure != AV_PICTURE_STRUCTURE_BOTTOM_FIELD;
    // The parser counts the fields after the first.
    parsed.traits |=
        (parser_->repeat_pict == 2 ? kRepeatsField : 0) | (parser_->field_order == AV_FIELD_TT ? kTopFieldFirst : 0);
    const bool ordered = parser_->field_order == AV_FIELD_TT || parser_->field_order == AV_FIELD_BB;
    parsed.known_traits |= kRepeatsField | (ordered ? kTopFieldFirst : 0);
  }

  // libav's parser withholds the field order of progressive pictures, which pulldown needs. ISO 13818-2, 6.2.3.1.
  void ReadMpeg2Flags(const AVPacket& packet, ParsedPacket& parsed) {
    constexpr uint8_t kStartCode[] = {0, 0, 1};
    constexpr uint8_t kPicture = 0, kLastSlice = 0xAF, kExtension = 0xB5, kSequence = 1, kPictureCoding = 8, kFrame = 3;
    const uint8_t* const end = packet.data + packet.size;
    int fields = 0;
    bool field_pictures = false;
    // A packet is followed by padding, so reading a few bytes past a start code is safe.
    for (const uint8_t* at = packet.data; (at = std::search(at, end, kStartCode, kStartCode + 3)) != end; at += 3) {
      const uint8_t code = at[3];
      const uint8_t* body = at + 4;
      if (code == kPicture) fields += 2;
      if (code != kPicture && code <= kLastSlice && !(field_pictures && fields == 1)) break;
      if (code != kExtension) continue;
      if (body[0] >> 4 == kSequence) progressive_sequence_ = body[1] & 8;
      if (body[0] >> 4 != kPictureCoding) continue;
      const int structure = body[2] & 3;
      field_pictures = structure != kFrame;
      if (field_pictures && --fields > 1) continue;
      const bool top_first = field_pictures ? structure == 1 : body[3] & 0x80;
      const bool progressive = progressive_sequence_ || (body[4] & 0x80);
      const bool repeats = progressive && !progressive_sequence_ && (body[3] & 2);
      parsed.traits |=
          (top_first ? kTopFieldFirst : 0) | (repeats ? kRepeatsField : 0) | (progressive ? 0 : kInterlaced);
      parsed.known_traits |= kTopFieldFirst | kRepeatsField | kInterlaced;
    }
    regular_ &= fields == 2;
  }

  const bool intra_only_;
  Owned<AVCodecContext> context_ = Own(avcodec_alloc_context3(nullptr));
  std::unique_ptr<AVCodecParserContext, decltype(&av_parser_close)> parser_{nullptr, av_parser_close};
  bool regular_ = true;
  bool progressive_sequence_ = false;
};

std::optional<std::vector<int32_t>> OrderByTime(const std::vector<IndexedPacket>& packets) {
  std::vector<int32_t> order;
  int64_t newest_dts = AV_NOPTS_VALUE;
  for (int32_t i = 0; i < std::ssize(packets); ++i) {
    const IndexedPacket& packet = packets[i];
    if (packet.pts == AV_NOPTS_VALUE) return std::nullopt;
    if (packet.dts != AV_NOPTS_VALUE && packet.dts <= std::exchange(newest_dts, packet.dts)) return std::nullopt;
    order.push_back(i);
  }
  const auto pts = [&](int32_t packet) { return packets[packet].pts; };
  std::ranges::sort(order, {}, pts);
  if (std::ranges::adjacent_find(order, {}, pts) != order.end()) return std::nullopt;
  return order;
}

// In MPEG-1 and 2, a B-picture is shown at once and any other when the next such arrives. DVDs have few timestamps.
std::vector<int32_t> OrderByType(const std::vector<ParsedPacket>& parsed) {
  std::vector<int32_t> order;
  std::optional<int32_t> held;
  for (int32_t i = 0; i < std::ssize(parsed); ++i) {
    const bool at_once = (parsed[i].traits & kTypeBits) == AV_PICTURE_TYPE_B;
    if (const auto shown = at_once ? i : std::exchange(held, i)) order.push_back(*shown);
  }
  if (held) order.push_back(*held);
  return order;
}

}  // namespace

PacketScan ScanPackets(const MediaFile& file, int track) {
  Demuxer demuxer(file);
  const AVCodecParameters& codec = *demuxer.Select(track).codecpar;
  demuxer.Skim();
  HeaderParser parser(codec);
  PacketScan scan;
  bool started = false;
  bool false_keyframes = false;
  for (const auto packet = Own(av_packet_alloc()); demuxer.Read(*packet);) {
    scan.packets.push_back(IndexedPacket::Of(*packet));
    scan.parsed.push_back(parser.Parse(*packet));
    const bool key = packet->flags & AV_PKT_FLAG_KEY;
    // A recording may start before its first headers, and the parser then complains.
    scan.damaged |= (ForgetLibavLog() && started) || (packet->flags & AV_PKT_FLAG_CORRUPT);
    started |= key;
    false_keyframes |= key && (scan.parsed.back().traits & kTypeBits) != AV_PICTURE_TYPE_I;
  }
  // After a false keyframe, such as the start of a gradual refresh, only hashes tell when the picture is whole.
  if (scan.damaged || false_keyframes || !parser.regular()) return scan;
  if (IsMpeg2(codec.codec_id)) scan.order = OrderByType(scan.parsed);
  if (ShowsEveryPacket(codec.codec_id)) scan.order = OrderByTime(scan.packets);
  if (scan.order) std::erase_if(*scan.order, [&](int32_t i) { return scan.packets[i].flags & AV_PKT_FLAG_DISCARD; });
  return scan;
}

}  // namespace framefarm
