#pragma once

#include <freetype/freetype.h>
#include <hb.h>

#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

namespace framefarm {

template <auto Release>
struct ReleaseWith {
  void operator()(auto* object) const { Release(object); }
};

template <typename T, auto Release>
using Owned = std::unique_ptr<T, ReleaseWith<Release>>;

// Its raster may be used by one thread at a time.
using FreeType = Owned<FT_LibraryRec_, FT_Done_FreeType>;
FreeType StartFreeType();

// A glyph's contours, in 64ths of a font unit.
struct Outline {
  // Points into this object.
  FT_Outline View();

  std::vector<FT_Vector> points;
  std::vector<std::remove_pointer_t<decltype(FT_Outline::tags)>> tags;
  std::vector<std::remove_pointer_t<decltype(FT_Outline::contours)>> contours;
  int flags = 0;
};

struct FontDescription {
  std::string family;
  int faces;
  bool bold, italic, bitmap;
  int em, ascent, descent;
  FT_BBox bounds;
  std::vector<uint32_t> characters;
};

struct ShapedGlyph {
  int32_t id, cluster, advance, x, y;
};

// One face of a font file, measured in its own units and never hinted. Any thread may use it.
class Font {
 public:
  // Recently used fonts stay open.
  static std::shared_ptr<Font> Open(const std::string& path, int index);

  Font(const std::string& path, int index);

  FontDescription Describe();
  Outline OutlineOf(unsigned glyph);

  // The glyphs of text[start, end), from left to right.
  std::vector<ShapedGlyph> Shape(std::span<const uint16_t> text, size_t start, size_t end, bool right_to_left,
                                 bool ligatures);

 private:
  void UseCharacterMap(std::span<ShapedGlyph> glyphs, std::span<const uint16_t> text);

  std::mutex mutex_;
  Owned<hb_blob_t, hb_blob_destroy> bytes_;
  FreeType library_;
  Owned<FT_FaceRec_, FT_Done_Face> face_;
  Owned<hb_font_t, hb_font_destroy> shaper_;
};

}  // namespace framefarm
