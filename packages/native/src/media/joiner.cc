// The kernel that copies chunks and sound from packet files into a container. Run n appends chunk n, whose file need
// exist only then; the last run finishes the container.

#include <algorithm>
#include <optional>

#include "engine/kernel.h"
#include "media/packet_file.h"

namespace framefarm {
namespace {

// x264 puts its version and settings, some 700 bytes, in an SEI unit before its first picture. A file needs them once.
void DropEncoderNote(AVPacket& packet) {
  constexpr std::string_view kStartCode("\0\0\1", 3), kUserData = "\6\5";
  const std::string_view bytes(reinterpret_cast<const char*>(packet.data), packet.size);
  const size_t first = bytes.find(kStartCode);
  if (first > 1 || !bytes.substr(first + kStartCode.size()).starts_with(kUserData)) return;
  const size_t next = bytes.find(kStartCode, first + kStartCode.size());
  if (next == std::string_view::npos) return;
  packet.data += next;
  packet.size -= static_cast<int>(next);
}

class Joiner : public Kernel {
 public:
  explicit Joiner(const Params& params) : sink_(OpenSink(params)) {
    for (const Params& chunk : params["chunks"].Items())
      chunks_.push_back({chunk["path"].Text(), chunk["frames"].Long()});
    if (params["sound"].present()) sound_.emplace(params["sound"].Text());
  }

  bool serial() const override { return true; }

  Frame Run(const Work& work) override {
    const auto index = static_cast<size_t>(work.argument);
    if (index != appended_ || index > chunks_.size()) throw std::invalid_argument("chunks are joined in order");
    if (index < chunks_.size()) {
      try {
        Append(chunks_[index]);
      } catch (const std::runtime_error& error) {
        throw std::runtime_error("chunk " + std::to_string(index) + ": " + error.what());
      }
    } else {
      if (chunks_.empty()) Start();
      CopySoundUntil(std::nullopt);
      sink_->Finish();
    }
    ++appended_;
    if (index < chunks_.size() || !last_start_) return {};
    const Plane result = Plane::Allocate(work.pool, sizeof(double), 1, 1);
    std::memcpy(result.data, &*last_start_, sizeof(double));
    return {result};
  }

 private:
  struct Chunk {
    std::string path;
    int64_t frames;
  };

  void Start() {
    if (sound_) {
      sound_stream_ = sink_->AddStream(sound_->codec(), sound_->time_base(), {});
      has_sound_packet_ = sound_->Read(*sound_packet_);
    }
    sink_->Start();
  }

  // Timestamps come from frame numbers, or from times on the whole job's clock, so nothing drifts however many chunks
  // there are.
  void Append(const Chunk& chunk) {
    PacketFileReader reader(chunk.path);
    const std::vector<double>& times = reader.frame_times();
    const bool timed = header_.empty() ? !times.empty() : last_start_.has_value();
    if (std::ssize(times) != (timed ? chunk.frames + 1 : 0)) {
      throw std::runtime_error("it does not have one time for each frame, as a variable rate needs");
    }
    if (timed) {
      sink_->AddFrameTimes(times);
      last_start_ = times[chunk.frames - 1];
    }
    if (header_.empty()) {
      header_ = reader.header();
      frame_time_ = reader.time_base();
      sink_->AddStream(reader.codec(), frame_time_, reader.display());
      Start();
    }
    if (reader.header() != header_) throw std::runtime_error("its codec header differs from the first chunk's");

    const auto packet = Own(av_packet_alloc());
    std::vector<bool> seen(chunk.frames);
    int64_t count = 0;
    for (; reader.Read(*packet); ++count) {
      if (count == 0 && !(packet->flags & AV_PKT_FLAG_KEY)) throw std::runtime_error("it does not start on a keyframe");
      if (packet->pts < 0 || packet->pts >= chunk.frames || seen[packet->pts]) {
        throw std::runtime_error("it has a frame too many, at " + std::to_string(packet->pts));
      }
      seen[packet->pts] = true;
      if (count == 0 && frames_ > 0 && reader.codec().codec_id == AV_CODEC_ID_H264) DropEncoderNote(*packet);
      packet->pts += frames_;
      packet->dts = frames_ + count - reader.codec().video_delay;
      CopySoundUntil(timed ? times[std::clamp<int64_t>(packet->dts - frames_, 0, chunk.frames)]
                           : static_cast<double>(packet->dts) * av_q2d(frame_time_));
      sink_->Write(*packet);
    }
    if (count != chunk.frames) {
      throw std::runtime_error("it has " + std::to_string(count) + " frames, not " + std::to_string(chunk.frames));
    }
    frames_ += count;
  }

  void CopySoundUntil(std::optional<double> second) {
    while (has_sound_packet_ &&
           (!second || static_cast<double>(sound_packet_->pts) * av_q2d(sound_->time_base()) <= *second)) {
      sound_packet_->dts = sound_packet_->pts;
      sound_packet_->stream_index = sound_stream_;
      sink_->Write(*sound_packet_);
      has_sound_packet_ = sound_->Read(*sound_packet_);
    }
  }

  std::unique_ptr<PacketSink> sink_;
  std::vector<Chunk> chunks_;
  size_t appended_ = 0;
  std::vector<uint8_t> header_;
  AVRational frame_time_{};
  int64_t frames_ = 0;
  std::optional<double> last_start_;  // In seconds, at a variable rate.
  std::optional<PacketFileReader> sound_;
  Owned<AVPacket> sound_packet_ = Own(av_packet_alloc());
  bool has_sound_packet_ = false;
  int sound_stream_ = 0;
};

const bool kRegistered = RegisterKernel<Joiner>("join");

}  // namespace
}  // namespace framefarm
