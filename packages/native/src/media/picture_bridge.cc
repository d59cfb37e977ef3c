#include "media/picture_bridge.h"

#include <algorithm>

#include "media/repack.h"

namespace framefarm {
namespace {

bool IsRgb(int format) {
  return av_pix_fmt_desc_get(static_cast<AVPixelFormat>(format))->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

bool HasRoomToOverrun(AVFrame& picture, int index, const Plane& plane) {
  const AVBufferRef* buffer = av_frame_get_plane_buffer(&picture, index);
  const uint8_t* end = plane.Row(plane.stride > 0 ? plane.height - 1 : 0) + plane.RowBytes(0).size();
  // Uncompressed pictures lie in their packet, whose buffer includes its padding.
  return buffer && buffer->data + buffer->size - end >= Plane::kOverrun;
}

void CopyRows(const Plane& from, const Plane& to) {
  for (int y = 0; y < from.height; ++y) std::ranges::copy(from.RowBytes(y), to.Row(y));
}

Plane PlaneOf(const AVFrame& picture, int index) {
  const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(picture.format));
  const bool chroma = format.nb_components > 2 && (index == 1 || index == 2);
  return {picture.data[index],
          picture.linesize[index],
          AV_CEIL_RSHIFT(picture.width, chroma ? format.log2_chroma_w : 0),
          AV_CEIL_RSHIFT(picture.height, chroma ? format.log2_chroma_h : 0),
          format.comp[0].step,
          nullptr};
}

}  // namespace

AVPixelFormat WithoutRange(AVPixelFormat format) {
  std::string name = av_get_pix_fmt_name(format);
  return name.starts_with("yuvj") ? PixelFormatNamed(name.erase(3, 1)) : format;
}

Frame FrameOf(Owned<AVFrame> picture, FramePool& pool) {
  const std::shared_ptr<AVFrame> shared = std::move(picture);
  Frame frame;
  for (int i = 0; i < av_pix_fmt_count_planes(static_cast<AVPixelFormat>(shared->format)); ++i) {
    Plane plane = PlaneOf(*shared, i);
    if (HasRoomToOverrun(*shared, i, plane)) {
      plane.owner = pool.Adopt(shared, static_cast<size_t>(std::abs(plane.stride)) * plane.height);
      frame.push_back(plane);
    } else {
      frame.push_back(Plane::Allocate(pool, plane.width, plane.height, plane.sample_bytes));
      CopyRows(plane, frame.back());
    }
  }
  return frame;
}

Owned<AVFrame> PictureOf(const Frame& frame, AVPixelFormat format) {
  auto picture = Own(av_frame_alloc());
  picture->format = format;
  picture->width = frame.at(0).width;
  picture->height = frame.at(0).height;
  const int count = av_pix_fmt_count_planes(format);
  bool aligned = true;
  for (int i = 0; i < count; ++i) {
    const Plane& plane = frame.at(i);
    const Plane wanted = PlaneOf(*picture, i);
    if (plane.width != wanted.width || plane.height != wanted.height || plane.sample_bytes != wanted.sample_bytes) {
      throw std::invalid_argument(std::string("the frame is not ") + av_get_pix_fmt_name(format));
    }
    aligned &= plane.stride > 0 && (reinterpret_cast<uintptr_t>(plane.data) | plane.stride) % 32 == 0;
  }

  if (!aligned) {
    Check(av_frame_get_buffer(picture.get(), 0), "allocating a picture");
    for (int i = 0; i < count; ++i) CopyRows(frame[i], PlaneOf(*picture, i));
    return picture;
  }
  for (int i = 0; i < count; ++i) {
    auto held = std::make_unique<Plane>(frame[i]);
    const auto release = [](void* plane, uint8_t*) { delete static_cast<Plane*>(plane); };
    picture->buf[i] =
        av_buffer_create(held->data, held->stride * held->height, release, held.get(), AV_BUFFER_FLAG_READONLY);
    if (!picture->buf[i]) throw std::bad_alloc();
    picture->data[i] = held->data;
    picture->linesize[i] = static_cast<int>(held.release()->stride);
  }
  return picture;
}

Owned<AVFrame> PictureConverter::Convert(Owned<AVFrame> picture) {
  const AVPixelFormat format = WithoutRange(static_cast<AVPixelFormat>(picture->format));
  if (format == target_.format && picture->width == target_.width && picture->height == target_.height) return picture;

  auto converted = Own(av_frame_alloc());
  converted->format = target_.format;
  converted->width = target_.width;
  converted->height = target_.height;
  Check(av_frame_get_buffer(converted.get(), 0), "allocating a picture");
  if (Repack(*picture, *converted)) return converted;

  const bool from_rgb = IsRgb(format);
  const bool full = picture->color_range == AVCOL_RANGE_JPEG || format != picture->format;
  const AVColorSpace matrix = from_rgb ? target_.matrix : picture->colorspace;
  const auto wanted = std::tuple<int, int, int, int, int>(format, picture->width, picture->height, full, matrix);
  if (!context_ || wanted != configured_for_) {
    context_ = Own(sws_alloc_context());
    const std::pair<const char*, int> options[] = {
        {"srcw", picture->width},
        {"srch", picture->height},
        {"src_format", format},
        {"src_range", full && !from_rgb},
        {"dstw", target_.width},
        {"dsth", target_.height},
        {"dst_format", target_.format},
        {"dst_range", full && !from_rgb},
        {"sws_flags", target_.scaler | SWS_BITEXACT | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP}};
    for (const auto& [key, value] : options) Check(av_opt_set_int(context_.get(), key, value, 0), key);
    Check(sws_init_context(context_.get(), nullptr, nullptr),
          std::string("converting from ") + av_get_pix_fmt_name(format));
    if (from_rgb != IsRgb(target_.format)) {
      const int* coefficients = sws_getCoefficients(matrix);
      sws_setColorspaceDetails(context_.get(), coefficients, full || from_rgb, coefficients, !from_rgb, 0, 1 << 16,
                               1 << 16);
    }
    configured_for_ = wanted;
  }

  Check(sws_scale(context_.get(), picture->data, picture->linesize, 0, picture->height, converted->data,
                  converted->linesize),
        "converting a picture");
  return converted;
}

}  // namespace framefarm
