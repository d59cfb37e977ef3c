#include "media/picture_traits.h"

#include <algorithm>

extern "C" {
#include <libavutil/imgutils.h>
#include <libavutil/murmur3.h>
}

namespace framefarm {

uint8_t TraitsOf(const AVFrame& picture) {
#ifdef AV_FRAME_FLAG_INTERLACED
  const bool interlaced = picture.flags & AV_FRAME_FLAG_INTERLACED;
  const bool top_first = picture.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
  const bool interlaced = picture.interlaced_frame;
  const bool top_first = picture.top_field_first;
#endif
  return (picture.pict_type & kTypeBits) | (picture.repeat_pict == 1 ? kRepeatsField : 0) |
         (top_first ? kTopFieldFirst : 0) | (interlaced ? kInterlaced : 0);
}

uint32_t HashOf(const AVFrame& picture) {
  const auto format = static_cast<AVPixelFormat>(picture.format);
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(format);
  const std::unique_ptr<AVMurMur3, decltype(&av_free)> state(av_murmur3_alloc(), av_free);
  if (!state) throw std::bad_alloc();
  av_murmur3_init(state.get());
  for (int plane = 0; plane < av_pix_fmt_count_planes(format); ++plane) {
    const int bytes = Check(av_image_get_linesize(format, picture.width, plane), "measuring a picture");
    const int rows = AV_CEIL_RSHIFT(picture.height, plane == 1 || plane == 2 ? layout.log2_chroma_h : 0);
    for (ptrdiff_t y = 0; y < rows; ++y)
      av_murmur3_update(state.get(), picture.data[plane] + y * picture.linesize[plane], bytes);
  }
  if (layout.flags & AV_PIX_FMT_FLAG_PAL) av_murmur3_update(state.get(), picture.data[1], AVPALETTE_SIZE);
  uint8_t digest[16];
  av_murmur3_final(state.get(), digest);
  uint32_t hash;
  std::copy_n(digest, sizeof hash, reinterpret_cast<uint8_t*>(&hash));
  return hash;
}

}  // namespace framefarm
