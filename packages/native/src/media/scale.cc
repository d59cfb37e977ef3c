// The kernel that resizes and converts with swscale.

#include "engine/kernel.h"
#include "media/picture_bridge.h"

namespace framefarm {
namespace {

class Scale : public Kernel {
 public:
  explicit Scale(const Params& params)
      : format_(PixelFormatNamed(params["input"]["format"].Text())),
        matrix_(static_cast<AVColorSpace>(params["input"]["matrix"].Int())),
        range_(params["input"]["full"].Bool() ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG),
        target_{PixelFormatNamed(params["format"].Text()), params["width"].Int(), params["height"].Int(),
                params["scaler"].Int()} {}

  Frame Run(const Work& work) override {
    auto picture = PictureOf(work.input(), format_);
    picture->colorspace = matrix_;
    picture->color_range = range_;
    // A converter has state, so runs that share none can be parallel.
    return FrameOf(PictureConverter(target_).Convert(std::move(picture)), work.pool);
  }

 private:
  const AVPixelFormat format_;
  const AVColorSpace matrix_;
  const AVColorRange range_;
  const PictureConverter::Target target_;
};

const bool kRegistered = RegisterKernel<Scale>("scale");

}  // namespace
}  // namespace framefarm
