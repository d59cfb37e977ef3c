#include "text/font.h"

#include <freetype/tttables.h>

#include <algorithm>
#include <filesystem>
#include <list>
#include <stdexcept>
#include <tuple>

namespace framefarm {
namespace {

constexpr size_t kOpenFonts = 32;

// Each run of lit pixels becomes a rectangle, so that bitmap fonts are drawn like any other.
Outline Trace(const FT_GlyphSlotRec& glyph) {
  constexpr size_t kMostPoints = 32000;
  const FT_Bitmap& bitmap = glyph.bitmap;
  Outline outline;
  if (bitmap.pixel_mode != FT_PIXEL_MODE_MONO) return outline;
  const int width = static_cast<int>(bitmap.width);
  for (int y = 0; y < static_cast<int>(bitmap.rows); ++y) {
    const auto lit = [&](int x) { return x < width && (bitmap.buffer[y * bitmap.pitch + x / 8] & (0x80 >> x % 8)); };
    for (int x = 0; x < width && outline.points.size() < kMostPoints; ++x) {
      if (!lit(x)) continue;
      const FT_Pos left = (glyph.bitmap_left + x) * 64;
      while (lit(x)) ++x;
      const FT_Pos right = (glyph.bitmap_left + x) * 64;
      const FT_Pos top = (glyph.bitmap_top - y) * 64;
      outline.points.insert(outline.points.end(), {{left, top}, {right, top}, {right, top - 64}, {left, top - 64}});
      outline.contours.emplace_back(outline.points.size() - 1);
    }
  }
  outline.tags.assign(outline.points.size(), FT_CURVE_TAG_ON);
  return outline;
}

// Where each stretch of one script ends. Punctuation and marks go with the letters before them.
std::vector<size_t> ScriptEnds(std::span<const uint16_t> text, size_t start, size_t end) {
  const Owned<hb_buffer_t, hb_buffer_destroy> buffer(hb_buffer_create());
  hb_buffer_add_utf16(buffer.get(), text.data(), text.size(), start, end - start);
  unsigned count = 0;
  const hb_glyph_info_t* characters = hb_buffer_get_glyph_infos(buffer.get(), &count);
  std::vector<size_t> ends;
  hb_script_t current = HB_SCRIPT_INVALID;
  for (const hb_glyph_info_t& character : std::span(characters, count)) {
    const hb_script_t script = hb_unicode_script(hb_unicode_funcs_get_default(), character.codepoint);
    if (script == HB_SCRIPT_COMMON || script == HB_SCRIPT_INHERITED || script == HB_SCRIPT_UNKNOWN) continue;
    if (current != HB_SCRIPT_INVALID && script != current) ends.push_back(character.cluster);
    current = script;
  }
  ends.push_back(end);
  return ends;
}

}  // namespace

FreeType StartFreeType() {
  FT_Library library = nullptr;
  if (FT_Init_FreeType(&library)) throw std::bad_alloc();
  return FreeType(library);
}

FT_Outline Outline::View() {
  FT_Outline view{};
  view.n_points = points.size();
  view.n_contours = contours.size();
  view.points = points.data();
  view.tags = tags.data();
  view.contours = contours.data();
  view.flags = flags;
  return view;
}

std::shared_ptr<Font> Font::Open(const std::string& path, int index) {
  using Key = std::tuple<std::string, int, std::filesystem::file_time_type>;
  static std::mutex mutex;
  static std::list<std::pair<Key, std::shared_ptr<Font>>> recent;

  const Key key{path, index, std::filesystem::last_write_time(path)};
  const std::lock_guard lock(mutex);
  const auto known = std::ranges::find(recent, key, [](const auto& entry) -> const Key& { return entry.first; });
  if (known != recent.end()) {
    recent.splice(recent.begin(), recent, known);
  } else {
    recent.emplace_front(key, std::make_shared<Font>(path, index));
    if (recent.size() > kOpenFonts) recent.pop_back();
  }
  return recent.front().second;
}

Font::Font(const std::string& path, int index)
    : bytes_(hb_blob_create_from_file(path.c_str())), library_(StartFreeType()) {
  unsigned size = 0;
  const auto* data = reinterpret_cast<const FT_Byte*>(hb_blob_get_data(bytes_.get(), &size));
  FT_Face face = nullptr;
  if (size == 0 || FT_New_Memory_Face(library_.get(), data, size, index, &face)) {
    throw std::invalid_argument("it is not a TrueType, OpenType or BDF font");
  }
  face_.reset(face);
  if (FT_IS_SCALABLE(face) ? face->units_per_EM == 0 : FT_HAS_COLOR(face) || FT_Select_Size(face, 0)) {
    throw std::invalid_argument("it has neither outlines nor one-colour bitmaps");
  }
  if (!face->charmap && face->num_charmaps > 0) FT_Set_Charmap(face, face->charmaps[0]);

  // The high bits of the index number the named instances of a variable font, from 1.
  const Owned<hb_face_t, hb_face_destroy> tables(hb_face_create(bytes_.get(), index & 0xffff));
  shaper_.reset(hb_font_create(tables.get()));
  if (index >> 16) hb_font_set_var_named_instance(shaper_.get(), (index >> 16) - 1);
}

FontDescription Font::Describe() {
  const std::lock_guard lock(mutex_);
  FT_Face face = face_.get();
  FontDescription font{face->family_name ? face->family_name : "",
                       static_cast<int>(face->num_faces),
                       (face->style_flags & FT_STYLE_FLAG_BOLD) != 0,
                       (face->style_flags & FT_STYLE_FLAG_ITALIC) != 0,
                       !FT_IS_SCALABLE(face),
                       face->units_per_EM,
                       face->ascender,
                       -face->descender,
                       face->bbox,
                       {}};
  const auto* windows = static_cast<const TT_OS2*>(FT_Get_Sfnt_Table(face, FT_SFNT_OS2));
  if (font.bitmap) {
    const FT_Size_Metrics& metrics = face->size->metrics;
    font.ascent = static_cast<int>(metrics.ascender / 64);
    font.descent = static_cast<int>(-metrics.descender / 64);
    font.em = font.ascent + font.descent;
    font.bounds = {-font.em, -font.em, metrics.max_advance / 64 + font.em, 2 * font.em};
  } else if (windows && windows->usWinAscent + windows->usWinDescent > 0) {
    font.ascent = windows->usWinAscent;
    font.descent = windows->usWinDescent;
  }
  if (font.ascent + font.descent <= 0) throw std::invalid_argument("its letters have no height");

  const bool symbols = face->charmap && face->charmap->encoding == FT_ENCODING_MS_SYMBOL;
  FT_UInt glyph = 0;
  for (FT_ULong code = FT_Get_First_Char(face, &glyph); glyph != 0 && code <= 0x10ffff;
       code = FT_Get_Next_Char(face, code, &glyph)) {
    font.characters.push_back(code);
    // Fonts like Wingdings keep their 8-bit codes at U+F000.
    if (symbols && code >> 8 == 0xf0) font.characters.push_back(code & 0xff);
  }
  return font;
}

Outline Font::OutlineOf(unsigned glyph) {
  const std::lock_guard lock(mutex_);
  const bool scalable = FT_IS_SCALABLE(face_);
  if (FT_Load_Glyph(face_.get(), glyph, scalable ? FT_LOAD_NO_SCALE : FT_LOAD_DEFAULT)) return {};
  if (!scalable) return Trace(*face_->glyph);
  const FT_Outline& loaded = face_->glyph->outline;
  Outline outline{{loaded.points, loaded.points + loaded.n_points},
                  {loaded.tags, loaded.tags + loaded.n_points},
                  {loaded.contours, loaded.contours + loaded.n_contours},
                  loaded.flags & FT_OUTLINE_EVEN_ODD_FILL};
  for (FT_Vector& point : outline.points) point = {point.x * 64, point.y * 64};
  return outline;
}

std::vector<ShapedGlyph> Font::Shape(std::span<const uint16_t> text, size_t start, size_t end, bool right_to_left,
                                     bool ligatures) {
  if (start > end || end > text.size()) throw std::invalid_argument("a run must lie within its text");
  const hb_feature_t features[] = {{HB_TAG('l', 'i', 'g', 'a'), 0, 0, HB_FEATURE_GLOBAL_END},
                                   {HB_TAG('c', 'l', 'i', 'g'), 0, 0, HB_FEATURE_GLOBAL_END}};
  std::vector<ShapedGlyph> glyphs;
  for (const size_t stop : ScriptEnds(text, start, end)) {
    const Owned<hb_buffer_t, hb_buffer_destroy> buffer(hb_buffer_create());
    hb_buffer_add_utf16(buffer.get(), text.data(), text.size(), start, stop - start);
    hb_buffer_set_direction(buffer.get(), right_to_left ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    // Left out, it would come from the machine's locale.
    hb_buffer_set_language(buffer.get(), hb_language_from_string("und", -1));
    hb_buffer_guess_segment_properties(buffer.get());
    hb_shape(shaper_.get(), buffer.get(), features, ligatures ? 0 : std::size(features));
    if (right_to_left) hb_buffer_reverse(buffer.get());
    unsigned count = 0;
    const hb_glyph_info_t* infos = hb_buffer_get_glyph_infos(buffer.get(), &count);
    const hb_glyph_position_t* places = hb_buffer_get_glyph_positions(buffer.get(), nullptr);
    for (unsigned i = 0; i < count; ++i) {
      glyphs.push_back({static_cast<int32_t>(infos[i].codepoint), static_cast<int32_t>(infos[i].cluster),
                        places[i].x_advance, places[i].x_offset, places[i].y_offset});
    }
    start = stop;
  }
  if (right_to_left) std::ranges::reverse(glyphs);
  if (!FT_IS_SCALABLE(face_) || hb_face_get_glyph_count(hb_font_get_face(shaper_.get())) == 0) {
    UseCharacterMap(glyphs, text);
  }
  return glyphs;
}

// For formats that HarfBuzz cannot read, which it has only split into characters.
void Font::UseCharacterMap(std::span<ShapedGlyph> glyphs, std::span<const uint16_t> text) {
  const std::lock_guard lock(mutex_);
  const bool scalable = FT_IS_SCALABLE(face_);
  int32_t previous = -1;
  for (ShapedGlyph& glyph : glyphs) {
    const bool mark = glyph.cluster == previous;
    previous = glyph.cluster;
    const FT_UInt id = FT_Get_Char_Index(face_.get(), mark ? ' ' : text[glyph.cluster]);
    const bool moves = !mark && !FT_Load_Glyph(face_.get(), id, scalable ? FT_LOAD_NO_SCALE : FT_LOAD_DEFAULT);
    const FT_Pos advance = moves ? face_->glyph->advance.x / (scalable ? 1 : 64) : 0;
    glyph = {static_cast<int32_t>(id), glyph.cluster, static_cast<int32_t>(advance), 0, 0};
  }
}

}  // namespace framefarm
