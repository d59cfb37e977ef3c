#pragma once

#include <optional>

#include "media/libav.h"

namespace framefarm {

// Compares the samples of a track with its timestamps, to keep them in step with the picture.
class AudioClock {
 public:
  // `may_jump`: in broadcast and DVD streams, a leap of the clock is no hole.
  AudioClock(AVRational time_base, bool may_jump) : tick_(av_q2d(time_base)), may_jump_(may_jump) {}

  // The seconds of silence that belong before the next frame, or nothing if the frame is to be left out.
  std::optional<double> Place(const AVFrame& frame);

 private:
  const double tick_;
  const bool may_jump_;
  std::optional<double> due_;  // When the next sample is, by the samples so far.
  double inserted_ = 0;
};

}  // namespace framefarm
