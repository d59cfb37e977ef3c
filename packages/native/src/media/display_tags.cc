#include "media/display_tags.h"

#include <algorithm>

extern "C" {
#include <libavutil/display.h>
#include <libavutil/mastering_display_metadata.h>
}

namespace framefarm {
namespace {

constexpr int kChromaticitySteps = 50'000;
constexpr int kLuminanceSteps = 10'000;

template <typename Data>
void Attach(AVStream& stream, AVPacketSideDataType type, const Data& data) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
  AVCodecParameters& codec = *stream.codecpar;
  const AVPacketSideData* entry =
      av_packet_side_data_new(&codec.coded_side_data, &codec.nb_coded_side_data, type, sizeof data, 0);
  uint8_t* bytes = entry ? entry->data : nullptr;
#else
  uint8_t* bytes = av_stream_new_side_data(&stream, type, sizeof data);
#endif
  if (!bytes) throw std::bad_alloc();
  std::memcpy(bytes, &data, sizeof data);
}

}  // namespace

DisplayTags DisplayTags::From(const Params& params) {
  DisplayTags tags{.rotation = params["rotation"].Int(),
                   .mirrored = params["mirrored"].Bool(),
                   .min_luminance = params["minLuminance"].Int(),
                   .max_luminance = params["maxLuminance"].Int(),
                   .max_content_light = params["maxContentLight"].Int(),
                   .max_average_light = params["maxAverageLight"].Int()};
  const Params::List& given = params["chromaticities"].Items();
  for (size_t i = 0; i < given.size(); ++i) tags.chromaticities.at(i) = given[i].Int();
  return tags;
}

void DisplayTags::AttachRotation(AVStream& stream) const {
  if (rotation == 0 && !mirrored) return;
  std::array<int32_t, 9> matrix;
  // The angle is clockwise here, although av_display_rotation_get gives it anticlockwise.
  av_display_rotation_set(matrix.data(), rotation);
  av_display_matrix_flip(matrix.data(), mirrored, 0);
  Attach(stream, AV_PKT_DATA_DISPLAYMATRIX, matrix);
}

void DisplayTags::AttachHdr(AVStream& stream) const {
  AVMasteringDisplayMetadata mastering{};
  mastering.has_primaries = std::ranges::any_of(chromaticities, [](int value) { return value != 0; });
  mastering.has_luminance = max_luminance > 0;
  for (int axis = 0; axis < 2; ++axis) {
    for (int primary = 0; primary < 3; ++primary) {
      mastering.display_primaries[primary][axis] = {chromaticities[2 * primary + axis], kChromaticitySteps};
    }
    mastering.white_point[axis] = {chromaticities[6 + axis], kChromaticitySteps};
  }
  mastering.min_luminance = {min_luminance, kLuminanceSteps};
  mastering.max_luminance = {max_luminance, kLuminanceSteps};
  if (mastering.has_primaries || mastering.has_luminance) {
    Attach(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, mastering);
  }
  if (max_content_light > 0 || max_average_light > 0) {
    Attach(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
           AVContentLightMetadata{static_cast<unsigned>(max_content_light), static_cast<unsigned>(max_average_light)});
  }
}

}  // namespace framefarm
