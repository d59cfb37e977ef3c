#include "text/installed_fonts.h"

#include <fontconfig/fontconfig.h>

#include <cstdlib>
#include <filesystem>

#include "text/font.h"

namespace framefarm {
namespace {

const FcChar8* Utf8(const std::string& text) { return reinterpret_cast<const FcChar8*>(text.c_str()); }

FcConfig* LoadConfiguration() {
  // Render processes on a farm have no home folder, and a local render should find what they find.
  FcConfigEnableHome(FcFalse);
  FcConfig* config = FcInitLoadConfig();
  if (!config) throw std::runtime_error("fontconfig could not be started");

  // If the system's cache is stale, fontconfig complains on stderr unless it has somewhere to write a new one.
  std::error_code ignored;
  std::string cache = std::filesystem::temp_directory_path(ignored) / "framefarm-fonts-XXXXXX";
  const bool made = mkdtemp(cache.data()) != nullptr;
  const std::string addition = "<fontconfig><cachedir>" + cache + "</cachedir></fontconfig>";
  if (made) FcConfigParseAndLoadFromMemory(config, Utf8(addition), FcFalse);
  FcConfigBuildFonts(config);
  if (made) std::filesystem::remove_all(cache, ignored);
  return config;
}

bool IsNamed(const FcPattern* font, const std::string& name) {
  FcChar8* value = nullptr;
  for (int i = 0; FcPatternGetString(font, FC_FAMILY, i, &value) == FcResultMatch; ++i) {
    if (FcStrCmpIgnoreCase(value, Utf8(name)) == 0) return true;
  }
  return false;
}

bool Suits(const FcPattern* font, const FontQuery& query) {
  FcBool outline = FcFalse, color = FcFalse;
  FcPatternGetBool(font, FC_OUTLINE, 0, &outline);
  FcPatternGetBool(font, FC_COLOR, 0, &color);
  if (!outline || color) return false;
  if (!query.character) return IsNamed(font, query.family);
  FcCharSet* characters = nullptr;
  return FcPatternGetCharSet(font, FC_CHARSET, 0, &characters) == FcResultMatch &&
         FcCharSetHasChar(characters, *query.character);
}

}  // namespace

std::optional<FontFile> FindInstalledFont(const FontQuery& query) {
  static FcConfig* const config = LoadConfiguration();

  const Owned<FcPattern, FcPatternDestroy> pattern(FcPatternCreate());
  FcPatternAddString(pattern.get(), FC_FAMILY, Utf8(query.family));
  FcPatternAddInteger(pattern.get(), FC_WEIGHT, query.bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR);
  FcPatternAddInteger(pattern.get(), FC_SLANT, query.italic ? FC_SLANT_ITALIC : FC_SLANT_ROMAN);
  FcConfigSubstitute(config, pattern.get(), FcMatchPattern);
  FcDefaultSubstitute(pattern.get());
  // Those two add the language of the machine's locale.
  FcPatternDel(pattern.get(), FC_LANG);

  FcResult result = FcResultNoMatch;
  const Owned<FcFontSet, FcFontSetDestroy> sorted(FcFontSort(config, pattern.get(), FcFalse, nullptr, &result));
  if (!sorted) return std::nullopt;
  for (const FcPattern* font : std::span(sorted->fonts, sorted->nfont)) {
    FcChar8* path = nullptr;
    int index = 0;
    if (!Suits(font, query) || FcPatternGetString(font, FC_FILE, 0, &path) != FcResultMatch) continue;
    FcPatternGetInteger(font, FC_INDEX, 0, &index);
    return FontFile{reinterpret_cast<const char*>(path), index};
  }
  return std::nullopt;
}

}  // namespace framefarm
