// The kernel that makes the bytes of an image file, as a plane of one row.

#include <algorithm>
#include <climits>

extern "C" {
#include <libavutil/opt.h>
}

#include "engine/kernel.h"
#include "images/image_colors.h"
#include "images/raster.h"
#include "media/picture_bridge.h"

namespace framefarm {
namespace {

constexpr int kRoughQuantiser = 3;

class EncodeImage : public Kernel {
 public:
  explicit EncodeImage(const Params& params)
      : params_(params),
        input_(PixelFormatNamed(params["input"].Text())),
        planar_(PixelFormatNamed(params["planar"].Text())),
        format_(PixelFormatNamed(params["format"].Text())) {}

  Frame Run(const Work& work) override {
    const auto picture = Stored(PictureOf(work.input(), input_));
    const std::vector<uint8_t> bytes = params_["encoder"].present() ? Encode(*picture) : LayOut(*picture);
    if (bytes.size() > INT_MAX) throw std::runtime_error("an image file may have 2 GB");
    const Plane plane = Plane::Allocate(work.pool, static_cast<int>(bytes.size()), 1, 1);
    std::ranges::copy(bytes, plane.data);
    return {plane};
  }

 private:
  Owned<AVFrame> Stored(Owned<AVFrame> picture) const {
    if (planar_ != input_) picture = ConvertImage(*picture, planar_);
    if (format_ == AV_PIX_FMT_YUVJ420P) return ToJfif(*picture);
    if (format_ == AV_PIX_FMT_MONOWHITE) return ToInk(*picture);
    return PictureConverter({format_, picture->width, picture->height}).Convert(std::move(picture));
  }

  std::vector<uint8_t> LayOut(const AVFrame& picture) const {
    auto bytes = params_["header"].Array<uint8_t>();
    Raster::From(params_, picture.width, picture.height).Append(picture, bytes);
    return bytes;
  }

  std::vector<uint8_t> Encode(AVFrame& picture) const {
    const std::string& name = params_["encoder"].Text();
    const AVCodec* codec = avcodec_find_encoder_by_name(name.c_str());
    if (!codec) throw std::runtime_error("this FFmpeg has no encoder for " + name);
    const auto encoder = Own(avcodec_alloc_context3(codec));
    encoder->width = picture.width;
    encoder->height = picture.height;
    encoder->pix_fmt = format_;
    encoder->time_base = {1, 1};
    encoder->thread_count = 1;
    encoder->flags |= AV_CODEC_FLAG_BITEXACT;
    if (format_ == AV_PIX_FMT_YUVJ420P) {
      // The finest quantiser, with the transform that is the same on every CPU.
      encoder->flags |= AV_CODEC_FLAG_QSCALE;
      encoder->qmin = 1;
      encoder->global_quality = picture.quality = FF_QP2LAMBDA;
      encoder->dct_algo = FF_DCT_INT;
      encoder->color_range = picture.color_range = AVCOL_RANGE_JPEG;
    }
    if (params_["fast"].present() && params_["fast"].Bool()) {
      if (codec->id == AV_CODEC_ID_PNG) {
        encoder->compression_level = 1;
        Check(av_opt_set(encoder->priv_data, "pred", "up", 0), "choosing PNG's filter");
      } else {
        encoder->global_quality = picture.quality = kRoughQuantiser * FF_QP2LAMBDA;
      }
    }
    ForgetLibavLog();
    const std::string doing = "encoding a " + name + " image";
    Check(avcodec_open2(encoder.get(), codec, nullptr), doing);
    Check(avcodec_send_frame(encoder.get(), &picture), doing);
    Check(avcodec_send_frame(encoder.get(), nullptr), doing);
    const auto packet = Own(av_packet_alloc());
    Check(avcodec_receive_packet(encoder.get(), packet.get()), doing);
    return {packet->data, packet->data + packet->size};
  }

  const Params params_;
  const AVPixelFormat input_;
  const AVPixelFormat planar_;
  const AVPixelFormat format_;
};

const bool kRegistered = RegisterKernel<EncodeImage>("encodeImage");

}  // namespace
}  // namespace framefarm
