// The kernel that reads a finished file back, and fails unless it holds what the job should have made.

#include <algorithm>
#include <cmath>

#include "engine/kernel.h"
#include "media/demuxer.h"

namespace framefarm {
namespace {

struct Extent {
  int64_t packets = 0;
  double first = HUGE_VAL;  // In seconds, as are the next two.
  double last = -HUGE_VAL;
  double end = -HUGE_VAL;
};

void Expect(const std::string& what, double found, double wanted, double tolerance) {
  if (std::abs(found - wanted) <= tolerance) return;
  throw std::runtime_error(what + " is " + std::to_string(found) + ", not " + std::to_string(wanted));
}

class Verifier : public Kernel {
 public:
  explicit Verifier(const Params& params) : params_(params) {}

  Frame Run(const Work&) override {
    Demuxer demuxer{MediaFile(params_["file"])};
    AVFormatContext& context = demuxer.context();
    Extent video, sound;
    const auto packet = Own(av_packet_alloc());
    for (; av_read_frame(&context, packet.get()) >= 0; av_packet_unref(packet.get())) {
      const AVStream& stream = *context.streams[packet->stream_index];
      Extent& extent = stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO ? video : sound;
      const double tick = av_q2d(stream.time_base);
      const double time = static_cast<double>(packet->pts) * tick;
      extent.packets += !(packet->flags & AV_PKT_FLAG_DISCARD);
      extent.first = std::min(extent.first, time);
      extent.last = std::max(extent.last, time);
      extent.end = std::max(extent.end, time + static_cast<double>(packet->duration) * tick);
    }

    const int64_t frames = params_["frames"].Long();
    if (video.packets != frames) {
      throw std::runtime_error("it has " + std::to_string(video.packets) + " frames, not " + std::to_string(frames));
    }
    if (frames > 0) {
      // Matroska counts in milliseconds.
      Expect("the time from its first frame to its last", video.last - video.first, params_["spanSeconds"].Number(),
             0.0015);
    }
    // Encoders add a little at each end: at most two AAC frames, which are 0.26 s at the lowest sample rate.
    Expect("the length of its sound", sound.packets ? sound.end - sound.first : 0, params_["soundSeconds"].Number(),
           0.3);
    return {};
  }

 private:
  Params params_;
};

const bool kRegistered = RegisterKernel<Verifier>("verify");

}  // namespace
}  // namespace framefarm
