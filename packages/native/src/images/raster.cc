#include "images/raster.h"

extern "C" {
#include <libavutil/imgutils.h>
}

namespace framefarm {
namespace {

constexpr size_t kFileHeaderBytes = 14;
constexpr size_t kInfoHeaderBytes = 40;

int SizeOf(const Raster& raster) {
  return Check(av_image_get_buffer_size(raster.format, raster.width, raster.height, raster.row_alignment),
               "the image's size is impossible");
}

// Whether the indexes of an 8-bit BMP are its grey levels. AviSynth writes such files without a palette.
bool IsGrey(const ImageFile& file, size_t raster_offset) {
  const size_t palette = kFileHeaderBytes + file.Number(14, 4);
  for (uint32_t i = 0; i < 256 && palette + 4 * i + 4 <= raster_offset; ++i) {
    if (file.Number(palette + 4 * i, 3) != i * 0x010101) return false;
  }
  return true;
}

}  // namespace

Raster Raster::From(const Params& params, int width, int height) {
  return {PixelFormatNamed(params["format"].Text()), width, height, params["rowAlignment"].Int(),
          params["bottomUp"].Bool()};
}

Owned<AVFrame> Raster::View(std::span<const uint8_t> bytes) const {
  const size_t needed = offset + SizeOf(*this);
  if (bytes.size() < needed) {
    throw std::runtime_error("the file is cut short: it has " + std::to_string(bytes.size()) + " of " +
                             std::to_string(needed) + " bytes");
  }
  auto picture = Own(av_frame_alloc());
  picture->format = format;
  picture->width = width;
  picture->height = height;
  Check(av_image_fill_arrays(picture->data, picture->linesize, &bytes[offset], format, width, height, row_alignment),
        "laying out the image");
  if (bottom_up) {
    picture->data[0] += ptrdiff_t{height - 1} * picture->linesize[0];
    picture->linesize[0] *= -1;
  }
  return picture;
}

void Raster::Append(const AVFrame& picture, std::vector<uint8_t>& bytes) const {
  const size_t start = bytes.size();
  bytes.resize(start + SizeOf(*this));
  const auto target = View(std::span(bytes).subspan(start));
  const uint8_t* planes[4] = {picture.data[0], picture.data[1], picture.data[2], picture.data[3]};
  av_image_copy(target->data, target->linesize, planes, picture.linesize, format, width, height);
}

std::optional<Raster> BitmapRaster(const ImageFile& file, AVPixelFormat wanted) {
  if (file.Decoder() != "bmp" || file.Number(14, 4) < kInfoHeaderBytes) return std::nullopt;
  const size_t offset = file.Number(10, 4);
  const auto width = static_cast<int32_t>(file.Number(18, 4));
  const auto height = static_cast<int32_t>(file.Number(22, 4));
  const uint32_t planes = file.Number(26, 2), bits = file.Number(28, 2), compression = file.Number(30, 4);
  if (compression != 0 || width <= 0 || height <= 0) return std::nullopt;

  const auto laid_out = [&](AVPixelFormat format, bool bottom_up) {
    return Raster{format, width, height, 4, bottom_up, offset};
  };
  if (planes == 1 && bits == 32) return laid_out(AV_PIX_FMT_BGRA, true);
  if (planes == 1 && bits == 24) return laid_out(AV_PIX_FMT_BGR24, true);
  if (planes == 1 && bits == 16) return laid_out(AV_PIX_FMT_YUYV422, false);
  if (planes == 1 && bits == 8 && IsGrey(file, offset)) return laid_out(AV_PIX_FMT_GRAY8, true);
  if (planes == 3 && bits == 24) return laid_out(AV_PIX_FMT_YUV444P, false);
  if (planes == 3 && bits == 16) return laid_out(AV_PIX_FMT_YUV422P, false);
  if (planes == 3 && bits == 12) return laid_out(wanted == AV_PIX_FMT_YUV411P ? wanted : AV_PIX_FMT_YUV420P, false);
  return std::nullopt;
}

}  // namespace framefarm
