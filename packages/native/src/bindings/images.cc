#include "bindings/bindings.h"
#include "images/raster.h"

namespace framefarm {
namespace {

Napi::Value DescribeImage(const Napi::CallbackInfo& info) {
  const ImageFile file{MediaFile(ParamsOf(info[0]))};
  const std::string purpose = ParamsOf(info[1]).Text();
  try {
    const auto raster = purpose == "bitmap" ? BitmapRaster(file, AV_PIX_FMT_NONE) : std::nullopt;
    const auto picture = raster ? nullptr : file.Decode(0);
    auto description = Napi::Object::New(info.Env());
    description["width"] = raster ? raster->width : picture->width;
    description["height"] = raster ? raster->height : picture->height;
    description["decoder"] = file.Decoder();
    description["pages"] = purpose == "animation" ? file.Pages().size() : 1;
    description["delayMilliseconds"] = file.FirstDelayMilliseconds();
    if (raster) description["bitmapFormat"] = av_get_pix_fmt_name(raster->format);
    return description;
  } catch (const std::runtime_error& error) {
    return Napi::String::New(info.Env(), error.what());
  }
}

}  // namespace

void BindImages(Napi::Env env, Napi::Object exports) {
  exports["describeImage"] = Napi::Function::New(env, DescribeImage);
}

}  // namespace framefarm
