// Draws glyphs, and works out how much of each pixel belongs to the text, to its halo and to the boxes behind it.

#include <freetype/ftoutln.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/kernel.h"
#include "text/font.h"

namespace framefarm {
namespace {

// In 64ths of a pixel: the most that FreeType's raster takes.
constexpr double kFarthest = 0x1000000;

// The part of each pixel that glyphs cover. Its border lets glyphs just outside the mask cast a halo into it.
class Coverage {
 public:
  static constexpr int kBorder = 2;

  Coverage(FramePool& pool, int width, int height)
      : plane_(Plane::Allocate(pool, width + 2 * kBorder, height + 2 * kBorder, 1)) {
    std::fill_n(plane_.data, plane_.stride * plane_.height, 0);
  }

  uint8_t* Row(int y) const { return plane_.Row(y + kBorder) + kBorder; }

  void Add(FT_Library library, Outline& outline) {
    FT_Raster_Params raster{};
    raster.flags = FT_RASTER_FLAG_AA | FT_RASTER_FLAG_DIRECT | FT_RASTER_FLAG_CLIP;
    raster.user = this;
    raster.gray_spans = [](int y, int count, const FT_Span* spans, void* self) {
      uint8_t* row = static_cast<Coverage*>(self)->Row(y);
      for (const FT_Span& span : std::span(spans, count)) {
        for (uint8_t& pixel : std::span(row + span.x, span.len)) pixel = std::min(255, pixel + span.coverage);
      }
    };
    // A span's x has 16 bits.
    raster.clip_box = {-kBorder, -kBorder, std::min(plane_.width - kBorder, 32767), plane_.height - kBorder};
    FT_Outline view = outline.View();
    FT_Outline_Render(library, &view, &raster);
  }

 private:
  Plane plane_;
};

// AviSynth draws with a gamma of 2, which makes edges heavier. Without antialiasing, a 64th of a pixel lights it.
std::array<uint8_t, 256> ShareByCoverage(bool antialias) {
  std::array<uint8_t, 256> shares;
  for (int i = 0; i < 256; ++i) shares[i] = antialias ? std::lround(std::sqrt(i * 255.0)) : i >= 4 ? 255 : 0;
  return shares;
}

class TextMask : public Kernel {
 public:
  explicit TextMask(const Params& params)
      : width_(params["width"].Int()),
        height_(params["height"].Int()),
        subsample_x_(params["subsampleX"].Int()),
        subsample_y_(params["subsampleY"].Int()),
        halo_(params["halo"].Bool()),
        interlaced_(params["interlaced"].Bool()),
        chroma_left_(params["chromaLeft"].Bool()),
        shares_(ShareByCoverage(params["antialias"].Bool())),
        glyphs_(params["glyphs"].Array<Glyph>()) {
    for (const Params& p : params["fonts"].Items()) {
      const auto& m = p["matrix"].Items();
      fonts_.push_back({Font::Open(p["path"].Text(), p["index"].Int()), m.at(0).Number(), m.at(1).Number(),
                        m.at(2).Number(), m.at(3).Number(), p["embolden"].Number()});
    }
    for (const Params& p : params["boxes"].Items()) {
      const auto column = [&](const char* key) { return std::clamp(p[key].Int(), 0, width_); };
      boxes_.push_back({column("left"), p["top"].Int(), column("right"), p["bottom"].Int()});
    }
  }

  Frame Run(const Work& work) override {
    Coverage coverage(work.pool, width_, height_);
    thread_local const FreeType library = StartFreeType();
    for (const Glyph& glyph : glyphs_) {
      Outline outline = Place(glyph);
      coverage.Add(library.get(), outline);
    }
    Frame frame;
    for (int i = 0; i < 3; ++i) frame.push_back(Plane::Allocate(work.pool, width_, height_, 1));
    std::vector<uint8_t> scratch(3 * (width_ + 2));
    for (int y = 0; y < height_; ++y) ShareRow(coverage, y, scratch, frame);
    for (int i = 0; i < 3; ++i) frame.push_back(OnChromaGrid(work.pool, frame[i]));
    return frame;
  }

 private:
  struct Glyph {
    double font, id, x, y;
  };
  struct SizedFont {
    std::shared_ptr<Font> font;
    double xx, xy, yx, yy, embolden;
  };
  struct Box {
    int left, top, right, bottom;
  };

  Outline Place(const Glyph& glyph) const {
    const SizedFont& f = fonts_.at(static_cast<size_t>(glyph.font));
    Outline outline = f.font->OutlineOf(static_cast<unsigned>(glyph.id));
    FT_Outline view = outline.View();
    if (f.embolden > 0) FT_Outline_EmboldenXY(&view, std::lround(f.embolden * 64), 0);
    const auto fixed = [](double value) { return std::lround(std::clamp(value, -kFarthest, kFarthest)); };
    for (FT_Vector& p : outline.points) {
      p = {fixed(glyph.x * 64 + f.xx * p.x + f.xy * p.y), fixed(glyph.y * 64 + f.yx * p.x + f.yy * p.y)};
    }
    return outline;
  }

  // The halo reaches one pixel from the text, in a square.
  void ShareRow(const Coverage& coverage, int y, std::span<uint8_t> scratch, const Frame& frame) const {
    const int width = width_;
    uint8_t* ink = scratch.data() + 1;
    uint8_t* tallest = ink + width + 2;
    uint8_t* reach = tallest + width + 2;
    const uint8_t* rows[5];
    for (int i = 0; i < 5; ++i) rows[i] = coverage.Row(y + i - 2);
    if (interlaced_) {
      for (int x = -1; x <= width; ++x) {
        const auto blurred = [&](int i) { return (rows[i - 1][x] + 2 * rows[i][x] + rows[i + 1][x] + 2) / 4; };
        ink[x] = blurred(2);
        tallest[x] = std::max({blurred(1), blurred(2), blurred(3)});
      }
    } else {
      std::copy_n(rows[2] - 1, width + 2, ink - 1);
      const uint8_t *above = rows[1], *below = rows[3];
      for (int x = -1; x <= width; ++x) tallest[x] = std::max(std::max(above[x], ink[x]), below[x]);
    }
    for (int x = 0; x < width; ++x) reach[x] = std::max(std::max(tallest[x - 1], tallest[x]), tallest[x + 1]);

    uint8_t *text = frame[0].Row(y), *halo = frame[1].Row(y), *behind = frame[2].Row(y);
    for (uint8_t* row : {text, halo, behind}) std::fill_n(row, width, 0);
    for (int x = 0; x < width; ++x) {
      if (reach[x] == 0) continue;
      text[x] = shares_[ink[x]];
      if (halo_) halo[x] = (shares_[rows[2][x]] > 0 ? 255 : shares_[reach[x]]) - text[x];
    }
    for (const Box& box : boxes_) {
      if (y < box.top || y >= box.bottom) continue;
      for (int x = box.left; x < box.right; ++x) behind[x] = 255 - text[x] - halo[x];
    }
  }

  // Rounds down, so that the three shares of a sample never add up to more than all of it.
  Plane OnChromaGrid(FramePool& pool, const Plane& shares) const {
    if (subsample_x_ + subsample_y_ == 0) return shares;
    const Plane plane = Plane::Allocate(pool, width_ >> subsample_x_, height_ >> subsample_y_, 1);
    const int width = width_, across = 1 << subsample_x_, shift = subsample_x_ + subsample_y_ + 1;
    // Each sample is the mean of two groups of pixels: the same one twice, or two that straddle its left pixel.
    const int back = chroma_left_ ? across / 2 : 0;
    const int second = chroma_left_ && across > 1 ? 1 : 0;
    std::vector<uint16_t> sums(width + back);
    for (int y = 0; y < plane.height; ++y) {
      std::ranges::fill(sums, 0);
      for (int row = y << subsample_y_; row < (y + 1) << subsample_y_; ++row) {
        const uint8_t* in = shares.Row(row);
        for (int x = 0; x < width; ++x) sums[back + x] += in[x];
      }
      std::fill_n(sums.begin(), back, sums[back]);
      uint8_t* out = plane.Row(y);
      for (int x = 0; x < plane.width; ++x) {
        int sum = 0;
        for (int i = x * across; i < (x + 1) * across; ++i) sum += sums[i] + sums[i + second];
        out[x] = sum >> shift;
      }
    }
    return plane;
  }

  int width_, height_, subsample_x_, subsample_y_;
  bool halo_, interlaced_, chroma_left_;
  std::array<uint8_t, 256> shares_;
  std::vector<Glyph> glyphs_;
  std::vector<SizedFont> fonts_;
  std::vector<Box> boxes_;
};

const bool kRegistered = RegisterKernel<TextMask>("textMask");

}  // namespace
}  // namespace framefarm
