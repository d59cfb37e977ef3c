#include "media/mpeg_survey.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <sstream>

#include "media/demuxer.h"
#include "media/quantiser_decoder.h"

namespace framefarm {
namespace {

// From ISO/IEC 13818-2, section 6.2.
constexpr uint8_t kPictureStartCode = 0x00;
constexpr uint8_t kExtensionStartCode = 0xb5;
constexpr int kPictureCodingExtension = 8;
constexpr int kFramePicture = 3;

int TrackOf(const AVFormatContext& context, std::optional<int> pid) {
  for (const AVStream* stream : std::span(context.streams, context.nb_streams)) {
    if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && (!pid || stream->id == *pid)) return stream->index;
  }
  std::ostringstream message;
  message << "it has no video";
  if (pid) message << " with the PID 0x" << std::hex << *pid;
  throw std::runtime_error(message.str());
}

// Finds the headers of coded frames, in packet after packet.
class HeaderScanner {
 public:
  std::vector<uint8_t> TypesIn(std::span<const uint8_t> bytes) {
    std::vector<uint8_t> types;
    // A start code is 0 0 1 and its kind; the fields that matter here lie in the three bytes after it.
    for (size_t at = 2; at + 4 < bytes.size(); ++at) {
      const auto* one = static_cast<const uint8_t*>(std::memchr(&bytes[at], 1, bytes.size() - 4 - at));
      if (!one) break;
      at = one - bytes.data();
      if (one[-1] != 0 || one[-2] != 0) continue;
      if (one[1] == kPictureStartCode) types.push_back(one[3] >> 3 & 7);
      if (one[1] != kExtensionStartCode || one[2] >> 4 != kPictureCodingExtension || types.empty()) continue;
      const bool field = (one[4] & 3) != kFramePicture;
      if (field && lone_field_) types.pop_back();
      lone_field_ = field && !lone_field_;
    }
    return types;
  }

 private:
  bool lone_field_ = false;
};

std::array<uint8_t, 3> Summary(std::span<const uint8_t> scales) {
  if (scales.empty()) return {};
  const auto [least, greatest] = std::ranges::minmax(scales);
  const size_t sum = std::accumulate(scales.begin(), scales.end(), size_t{0});
  return {static_cast<uint8_t>((sum + scales.size() / 2) / scales.size()), least, greatest};
}

}  // namespace

MpegSurvey SurveyMpeg(const MediaFile& file, std::optional<int> pid, int threads) {
  MpegSurvey survey;
  for (const std::string& path : file.paths) {
    survey.part_sizes.push_back(static_cast<double>(OpenByteSource(path)->Size()));
  }
  Demuxer demuxer(file);
  survey.track = TrackOf(demuxer.context(), pid);
  QuantiserDecoder decoder(demuxer.Select(survey.track), threads);
  HeaderScanner scanner;
  const auto packet = Own(av_packet_alloc());
  int64_t position = 0;
  for (int32_t n = 0; demuxer.Read(*packet); ++n) {
    // Only the first frame that starts in a container's packet is given its position.
    position = std::max(position, packet->pos);
    const auto summary = Summary(decoder.Decode(*packet).scales);
    for (const uint8_t type : scanner.TypesIn({packet->data, static_cast<size_t>(packet->size)})) {
      survey.packets.push_back(n);
      survey.positions.push_back(static_cast<double>(position));
      survey.types.push_back(type);
      survey.quantisers.insert(survey.quantisers.end(), summary.begin(), summary.end());
    }
  }
  return survey;
}

}  // namespace framefarm
