#include "media/frame_clock.h"

#include <algorithm>
#include <cmath>

namespace framefarm {
namespace {

constexpr double kLatestSecond = 1e12;

}  // namespace

void FrameClock::Append(std::span<const double> seconds) {
  if (seconds.size() < 2 || !(std::abs(seconds.front() - end_) < av_q2d(kTick))) {
    throw std::runtime_error("its frame times do not follow on from those before");
  }
  if (ticks_.empty()) ticks_.push_back(0);
  for (const double second : seconds.subspan(1)) {
    if (!(std::abs(second) < kLatestSecond)) throw std::runtime_error("a frame's time is out of range");
    ticks_.push_back(std::max<int64_t>(ticks_.back() + 1, std::llround(second * kTick.den)));
  }
  end_ = seconds.back();
}

int64_t FrameClock::TickOf(int64_t frame) const {
  if (frame >= std::ssize(ticks_)) throw std::runtime_error("frame " + std::to_string(frame) + " has no time");
  return frame < 0 ? frame * ticks_.at(1) : ticks_[frame];
}

}  // namespace framefarm
