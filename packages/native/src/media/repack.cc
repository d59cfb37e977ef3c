#include "media/repack.h"

#include <algorithm>
#include <vector>

namespace framefarm {
namespace {

const AVPixFmtDescriptor& FormatOf(const AVFrame& picture) {
  return *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(picture.format));
}

int ColorCount(const AVPixFmtDescriptor& format) { return format.nb_components < 3 ? 1 : 3; }
bool HasAlpha(const AVPixFmtDescriptor& format) { return format.nb_components > ColorCount(format); }

bool SameSamples(const AVPixFmtDescriptor& a, const AVPixFmtDescriptor& b) {
  constexpr uint64_t kOther = AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BAYER | AV_PIX_FMT_FLAG_FLOAT;
  if (((a.flags | b.flags) & kOther) || ((a.flags ^ b.flags) & AV_PIX_FMT_FLAG_RGB)) return false;
  if (std::string_view(a.name).starts_with("xyz") || ColorCount(a) != ColorCount(b)) return false;
  const auto deep_as_b = [&](const AVComponentDescriptor& c) { return c.depth == b.comp[0].depth; };
  return a.log2_chroma_w == b.log2_chroma_w && a.log2_chroma_h == b.log2_chroma_h &&
         std::all_of(a.comp, a.comp + a.nb_components, deep_as_b);
}

uint8_t* RowOf(const AVFrame& picture, const AVComponentDescriptor& c, int y) {
  return picture.data[c.plane] + ptrdiff_t{y} * picture.linesize[c.plane];
}

// A constant step lets the compiler use vector shuffles.
template <int kFromStep, int kToStep>
void CopyBytes(const uint8_t* __restrict from, uint8_t* __restrict to, int count) {
  for (int x = 0; x < count; ++x) to[x * kToStep] = from[x * kFromStep];
}

auto ByteCopier(const AVComponentDescriptor& from, const AVComponentDescriptor& to) {
  constexpr decltype(&CopyBytes<1, 1>) kToPlane[] = {CopyBytes<1, 1>, CopyBytes<2, 1>, CopyBytes<3, 1>,
                                                     CopyBytes<4, 1>};
  if (from.depth != 8 || from.shift != 0 || from.step > 4) return decltype(&CopyBytes<1, 1>){};
  if (to.step == 1) return kToPlane[from.step - 1];
  return from.step != 1 ? nullptr : to.step == 3 ? CopyBytes<1, 3> : to.step == 4 ? CopyBytes<1, 4> : nullptr;
}

void ExpandPalette(const AVFrame& from, AVFrame& to) {
  const AVPixFmtDescriptor& format = FormatOf(to);
  const auto* palette = reinterpret_cast<const uint32_t*>(from.data[1]);
  constexpr int kShiftInArgb[] = {16, 8, 0, 24};
  for (int c = 0; c < format.nb_components; ++c) {
    for (int y = 0; y < to.height; ++y) {
      const uint8_t* in = RowOf(from, FormatOf(from).comp[0], y);
      uint8_t* out = RowOf(to, format.comp[c], y);
      for (int x = 0; x < to.width; ++x) out[x] = static_cast<uint8_t>(palette[in[x]] >> kShiftInArgb[c]);
    }
  }
}

}  // namespace

bool Repack(const AVFrame& from, AVFrame& to) {
  if (from.width != to.width || from.height != to.height) return false;
  if (from.format == AV_PIX_FMT_PAL8 && (to.format == AV_PIX_FMT_GBRP || to.format == AV_PIX_FMT_GBRAP)) {
    ExpandPalette(from, to);
    return true;
  }
  const AVPixFmtDescriptor& source = FormatOf(from);
  const AVPixFmtDescriptor& target = FormatOf(to);
  if (!SameSamples(source, target)) return false;

  // av_write_image_line adds its bits to those that are there, and padding bytes should not be left to chance.
  const bool planar_bytes = (target.flags & AV_PIX_FMT_FLAG_PLANAR) && target.comp[0].depth == 8;
  std::vector<uint16_t> line(to.width);
  const uint8_t* planes[4] = {from.data[0], from.data[1], from.data[2], from.data[3]};
  if (!planar_bytes) std::fill_n(to.buf[0]->data, to.buf[0]->size, 0);
  for (int c = 0; c < target.nb_components; ++c) {
    const bool alpha = c == ColorCount(target);
    const bool chroma = c > 0 && !alpha;
    const int width = AV_CEIL_RSHIFT(to.width, chroma ? target.log2_chroma_w : 0);
    const int height = AV_CEIL_RSHIFT(to.height, chroma ? target.log2_chroma_h : 0);
    const bool opaque = alpha && !HasAlpha(source);
    const auto copy_bytes = opaque ? nullptr : ByteCopier(source.comp[c], target.comp[c]);
    if (opaque) std::ranges::fill(line, (1 << target.comp[c].depth) - 1);
    for (int y = 0; y < height; ++y) {
      uint8_t* out = RowOf(to, target.comp[c], y) + target.comp[c].offset;
      if (copy_bytes) {
        copy_bytes(RowOf(from, source.comp[c], y) + source.comp[c].offset, out, width);
        continue;
      }
      if (!opaque) av_read_image_line(line.data(), planes, from.linesize, &source, 0, y, c, width, 0);
      if (planar_bytes) {
        std::copy_n(line.begin(), width, out);
      } else {
        av_write_image_line(line.data(), to.data, to.linesize, &target, 0, y, c, width);
      }
    }
  }
  return true;
}

}  // namespace framefarm
