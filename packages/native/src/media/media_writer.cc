// The kernel that encodes frames and sound into one file. Its argument says what the input is.

#include <optional>

#include "engine/kernel.h"
#include "media/encoders.h"
#include "media/zoned_encoder.h"

namespace framefarm {
namespace {

class MediaWriter : public Kernel {
 public:
  explicit MediaWriter(const Params& params) : sink_(OpenSink(params)) {
    if (params["frameTimes"].present()) sink_->AddFrameTimes(params["frameTimes"].Array<double>());
    if (params["video"].present()) video_.emplace(params["video"], params["changes"], *sink_);
    if (params["audio"].present()) audio_.emplace(params["audio"], *sink_);
    sink_->Start();
  }

  bool serial() const override { return true; }

  Frame Run(const Work& work) override {
    if (!std::exchange(open_, false)) throw std::runtime_error("the file is finished, or writing it has failed");
    switch (work.argument) {
      case kPicture:
        video_.value().Write(work.input());
        break;
      case kSound:
        audio_.value().Write(work.input().at(0).RowBytes(0));
        break;
      case kFinish:
        if (video_) video_->Finish();
        if (audio_) audio_->Finish();
        sink_->Finish();
        return {};
      default:
        throw std::invalid_argument("no such step of writing");
    }
    open_ = true;
    return {};
  }

 private:
  // As WriteStep in kernels.ts.
  enum Step { kPicture, kSound, kFinish };

  std::unique_ptr<PacketSink> sink_;
  std::optional<ZonedEncoder> video_;
  std::optional<AudioEncoder> audio_;
  bool open_ = true;
};

const bool kRegistered = RegisterKernel<MediaWriter>("writeMedia");

}  // namespace
}  // namespace framefarm
