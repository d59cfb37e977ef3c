#include "media/audio_clock.h"

#include <algorithm>

namespace framefarm {
namespace {

// In seconds. Timestamps are rounded, and less than this is not seen as lips out of sync.
constexpr double kTolerance = 0.04;
// As LONGEST_HOLE in frame-table.ts, so that picture and sound take a leap alike.
constexpr double kLongestHoleIfClockJumps = 10;
constexpr double kLongestHole = 24 * 3600;

}  // namespace

std::optional<double> AudioClock::Place(const AVFrame& frame) {
  const double length = static_cast<double>(frame.nb_samples) / std::max(frame.sample_rate, 1);
  double gap = 0;
  if (frame.pts != AV_NOPTS_VALUE) {
    const double time = static_cast<double>(frame.pts) * tick_;
    const double late = time - due_.value_or(time);
    if (!due_ || late > (may_jump_ ? kLongestHoleIfClockJumps : kLongestHole) || late < -inserted_ - 1) {
      due_ = time;
      inserted_ = 0;
    } else if (late > kTolerance) {
      gap = late;
      inserted_ = gap;
    } else if (late < -kTolerance && inserted_ >= length) {
      // The last hole was only a wrong timestamp.
      inserted_ -= length;
      return std::nullopt;
    }
  }
  if (due_) *due_ += gap + length;
  return gap;
}

}  // namespace framefarm
