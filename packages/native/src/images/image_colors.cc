#include "images/image_colors.h"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "engine/frame.h"
#include "media/picture_bridge.h"
#include "media/repack.h"

namespace framefarm {
namespace {

const AVPixFmtDescriptor& Describe(int format) { return *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(format)); }
double PeakOf(const AVComponentDescriptor& c) { return static_cast<double>((uint64_t{1} << c.depth) - 1); }

uint8_t* RowOf(const AVFrame& picture, int plane, int y) {
  return picture.data[plane] + ptrdiff_t{y} * picture.linesize[plane];
}

// Whether `Rescale` can read it.
bool IsPlain(int format) {
  const AVPixFmtDescriptor& f = Describe(format);
  const bool half_float = (f.flags & AV_PIX_FMT_FLAG_FLOAT) && f.comp[0].depth != 32;
  return !IsYuv(format) && !half_float && !(f.flags & (AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BAYER));
}

// One row of one component, from 0 to 1.
void ReadRow(const AVFrame& picture, int c, int y, std::vector<uint32_t>& codes, std::vector<double>& row) {
  const AVPixFmtDescriptor& format = Describe(picture.format);
  const uint8_t* planes[4] = {picture.data[0], picture.data[1], picture.data[2], picture.data[3]};
  av_read_image_line2(codes.data(), planes, picture.linesize, &format, 0, y, c, picture.width, 0, sizeof codes[0]);
  if (format.flags & AV_PIX_FMT_FLAG_FLOAT) {
    std::ranges::transform(codes, row.begin(), [](uint32_t code) { return std::bit_cast<float>(code); });
    return;
  }
  const double step = 1 / PeakOf(format.comp[c]);
  const uint32_t inverted = picture.format == AV_PIX_FMT_MONOWHITE;
  std::ranges::transform(codes, row.begin(), [=](uint32_t code) { return (code ^ inverted) * step; });
}

void WriteRow(const std::vector<double>& row, const AVComponentDescriptor& c, uint8_t* out) {
  VisitSampleType(c.step, [&, peak = PeakOf(c)]<typename T>(T) {
    std::ranges::transform(row, reinterpret_cast<T*>(out), [=](double value) {
      if constexpr (std::is_floating_point_v<T>) return static_cast<T>(value);
      // In this order NaN becomes 0.
      return static_cast<T>(std::min(1.0, std::max(0.0, value)) * peak + 0.5);
    });
  });
}

void Rescale(const AVFrame& from, AVFrame& to) {
  const AVPixFmtDescriptor& source = Describe(from.format);
  const AVPixFmtDescriptor& target = Describe(to.format);
  const int colors = source.nb_components < 3 ? 1 : 3;
  std::vector<uint32_t> codes(from.width);
  std::array<std::vector<double>, 4> rows;
  rows.fill(std::vector<double>(from.width, 1));
  auto& [red, green, blue, alpha] = rows;
  for (int y = 0; y < from.height; ++y) {
    for (int c = 0; c < source.nb_components; ++c) ReadRow(from, c, y, codes, c < colors ? rows[c] : alpha);
    if (colors == 3 && target.nb_components == 1) {
      for (int x = 0; x < from.width; ++x) red[x] = 0.2126 * red[x] + 0.7152 * green[x] + 0.0722 * blue[x];
    }
    for (int c = 0; c < target.nb_components; ++c) {
      WriteRow(rows[c < 3 && colors == 1 ? 0 : c], target.comp[c], RowOf(to, target.comp[c].plane, y));
    }
  }
}

Owned<AVFrame> NewPicture(AVPixelFormat format, int width, int height) {
  auto picture = Own(av_frame_alloc());
  picture->format = format;
  picture->width = width;
  picture->height = height;
  Check(av_frame_get_buffer(picture.get(), 0), "allocating a picture");
  return picture;
}

}  // namespace

bool IsYuv(int format) { return Describe(format).nb_components > 2 && !(Describe(format).flags & AV_PIX_FMT_FLAG_RGB); }

Owned<AVFrame> BlankPicture(AVPixelFormat format, int width, int height) {
  auto picture = NewPicture(format, width, height);
  std::fill_n(picture->buf[0]->data, picture->buf[0]->size, 0);
  return picture;
}

Owned<AVFrame> ConvertImage(const AVFrame& picture, AVPixelFormat format) {
  const AVPixFmtDescriptor& source = Describe(picture.format);
  if (!IsPlain(picture.format) && !IsYuv(format)) {
    const AVPixelFormat rgb = source.comp[0].depth > 8               ? AV_PIX_FMT_GBRAP16LE
                              : source.flags & AV_PIX_FMT_FLAG_ALPHA ? AV_PIX_FMT_GBRAP
                                                                     : AV_PIX_FMT_GBRP;
    auto plain = PictureConverter({rgb, picture.width, picture.height}).Convert(Own(av_frame_clone(&picture)));
    return rgb == format ? std::move(plain) : ConvertImage(*plain, format);
  }
  auto converted = NewPicture(format, picture.width, picture.height);
  if (Repack(picture, *converted)) return converted;
  if (IsYuv(format)) {
    throw std::runtime_error(std::string("it is ") + source.name + ", and the clip " + Describe(format).name);
  }
  Rescale(picture, *converted);
  return converted;
}

Owned<AVFrame> ToJfif(const AVFrame& rgb) {
  // Factors are in 65,536ths.
  const auto luma = [](int r, int g, int b) { return 19595 * r + 38470 * g + 7471 * b; };
  const auto chroma = [](int sum_of_four) {
    return static_cast<uint8_t>(std::min(255, (sum_of_four + (257 << 17)) >> 18));
  };
  auto yuv = NewPicture(AV_PIX_FMT_YUVJ420P, rgb.width, rgb.height);
  for (int top = 0; top < rgb.height; top += 2) {
    for (int left = 0; left < rgb.width; left += 2) {
      int r = 0, g = 0, b = 0;
      for (const int y : {top, std::min(top + 1, rgb.height - 1)}) {
        for (const int x : {left, std::min(left + 1, rgb.width - 1)}) {
          const int green = RowOf(rgb, 0, y)[x], blue = RowOf(rgb, 1, y)[x], red = RowOf(rgb, 2, y)[x];
          RowOf(*yuv, 0, y)[x] = static_cast<uint8_t>((luma(red, green, blue) + 32768) >> 16);
          r += red;
          g += green;
          b += blue;
        }
      }
      RowOf(*yuv, 1, top / 2)[left / 2] = chroma(32768 * b - 11058 * r - 21710 * g);
      RowOf(*yuv, 2, top / 2)[left / 2] = chroma(32768 * r - 27439 * g - 5329 * b);
    }
  }
  return yuv;
}

Owned<AVFrame> ToInk(const AVFrame& grey) {
  auto ink = BlankPicture(AV_PIX_FMT_MONOWHITE, grey.width, grey.height);
  for (int y = 0; y < grey.height; ++y) {
    for (int x = 0; x < grey.width; ++x) RowOf(*ink, 0, y)[x / 8] |= (RowOf(grey, 0, y)[x] < 128) << (7 - x % 8);
  }
  return ink;
}

}  // namespace framefarm
