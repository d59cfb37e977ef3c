#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "media/media_file.h"

namespace framefarm {

// The coded frames of an MPEG-1 or MPEG-2 stream in file order, decodable or not. A pair of fields counts once.
struct MpegSurvey {
  int track = 0;
  std::vector<double> part_sizes;   // In bytes.
  std::vector<int32_t> packets;     // Numbered as in a VideoIndex.
  std::vector<double> positions;    // Of the container's packet in which the frame starts.
  std::vector<uint8_t> types;       // picture_coding_type.
  std::vector<uint8_t> quantisers;  // Three for each frame: mean, least and greatest; 0 if it does not decode.
};

// Of the video stream with that PID or, without one, of the first.
MpegSurvey SurveyMpeg(const MediaFile& file, std::optional<int> pid, int threads);

}  // namespace framefarm
